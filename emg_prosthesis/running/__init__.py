"""Running a model through the control core, on a recording or on live features."""
