"""From relations and expression trees to native constraints on views."""
