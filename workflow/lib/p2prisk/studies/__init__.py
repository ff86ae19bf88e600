"""What belongs to one paper: its design and its claims. A README maps its equations."""
