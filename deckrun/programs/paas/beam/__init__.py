"""The far field of an aperture, and the measures of its beam."""
