"""The metal of an aircraft, with no antenna in it. `metal` puts it together, and `roots` joins its plates."""
