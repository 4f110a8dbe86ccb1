"""The metal of an aircraft, with no antenna in it."""
