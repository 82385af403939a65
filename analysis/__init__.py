"""Stored fits, jobs, comparisons across drugs and reports."""
