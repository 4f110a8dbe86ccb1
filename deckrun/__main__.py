"""`python -m deckrun`, the same as `deckrun`."""

from deckrun.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
