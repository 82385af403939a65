#!/usr/bin/env python3
"""Django's entry point. Installed, the same commands are `solubility-db ...`."""

from solubility_db.cli import main

if __name__ == "__main__":
    main()
