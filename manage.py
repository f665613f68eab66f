#!/usr/bin/env python
"""The same as the ``bms`` command."""

import sys

from bms.cli import main

if __name__ == "__main__":
    sys.exit(main())
