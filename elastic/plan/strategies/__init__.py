"""The things that a solve can try. A new one is a file here and a row in `elastic.plan.table`."""
