"""From the resources, precedences and cost of a network to a typed schedule."""
