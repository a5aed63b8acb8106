"""Work that is too slow for a request. A new kind is a subclass of `Job` and one function."""
