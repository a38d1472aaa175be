"""Fitting a model to how the electrodes sit today."""
