"""The pictures of your own outbreak, which no paper draws."""
