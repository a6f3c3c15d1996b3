"""`python -m axlebox`."""

from axlebox.cli import main

if __name__ == "__main__":
    main()
