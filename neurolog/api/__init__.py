"""What `import neurolog` offers. Use it from there: these modules may move."""
