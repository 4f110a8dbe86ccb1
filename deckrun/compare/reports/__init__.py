"""The pages of `diff`, `verify` and `survey`. Each is one file of HTML, whose first printed page stands alone."""
