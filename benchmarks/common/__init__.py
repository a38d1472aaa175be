"""What every measurement uses: tables of figures, scores of actions, and LibEMG."""
