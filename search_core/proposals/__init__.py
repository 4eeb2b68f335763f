"""Where candidate arrays come from: symmetric families, built column by column."""
