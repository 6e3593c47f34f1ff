"""What every layer uses: errors, files, stored records, seeds and progress."""
