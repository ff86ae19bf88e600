"""Network-based credit scoring for peer-to-peer lending."""

from p2prisk.moved import install_forwarding

__version__ = "0.1.0"

install_forwarding()
