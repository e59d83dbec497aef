"""``python -m semialg`` is the ``semialg`` command."""

from semialg.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
