"""The long validation runs, and the page that reports them. Run `make validate`."""
