"""What each kind of job knows about its matroids, a folder each."""
