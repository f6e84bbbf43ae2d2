"""`python -m fair_assign_plugin` is the `fair-assign` command."""

from fair_assign_plugin.cli import main

if __name__ == "__main__":
    main(prog_name="fair-assign")
