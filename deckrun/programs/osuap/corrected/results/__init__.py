"""What is made of the field: directivity, gain, warnings, and the limits of a job."""
