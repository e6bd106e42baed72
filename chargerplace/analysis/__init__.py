"""Questions about scenarios and plans. Nothing here knows of files, figures or pages."""
