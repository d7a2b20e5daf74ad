from verhulst.cli import main

main(prog_name="verhulst")
