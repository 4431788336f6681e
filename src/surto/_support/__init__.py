"""What every layer needs: errors, translation, text, numbers, time units, progress and axes."""
