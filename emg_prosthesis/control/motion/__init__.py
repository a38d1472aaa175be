"""From decisions to motion: poses, grips, trajectories and limits."""
