"""Running a port through the cases, and reporting what it got wrong."""
