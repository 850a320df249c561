"""What every layer needs: errors, words, safe files and the limits of the machine."""
