"""What runs, compares, stores and prints the notebooks. The rules in workflow/rules/ call it."""
