"""From a network to typed routes, for the search that moves stops between vehicles."""
