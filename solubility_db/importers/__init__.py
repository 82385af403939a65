"""Getting literature in: readers turn files into drafts, and one pipeline stores the drafts."""
