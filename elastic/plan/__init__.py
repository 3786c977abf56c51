"""The one plan of a solve: its strategies, the table that orders them, the runner and the verdict."""
