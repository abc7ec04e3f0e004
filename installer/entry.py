"""Where the bundle starts."""

import multiprocessing
import os
import sys

if __name__ == "__main__":
    # The import's workers and the readers' server are this same program, started again.
    multiprocessing.freeze_support()
    # A program without a console has no streams on Windows.
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
    from workstation.cli import main

    main()
