"""A reader for each format of map. Each fills a `Draft`, and `building` turns that into a `Map`."""
