"""Turns forearm EMG into the movements of a prosthetic hand."""

from pkgutil import extend_path

# In a checkout this folder would otherwise hide the generated messages.
__path__ = extend_path(__path__, __name__)
