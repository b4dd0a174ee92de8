"""What an assignment violates and costs, worked out whole or kept up to date move by move."""
