"""Lets `python -m workstation` stand for the `bargedan` command."""

from workstation.cli import main

if __name__ == "__main__":
    main()
