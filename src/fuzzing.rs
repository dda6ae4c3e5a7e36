//! What the fuzz targets reach into. It is no part of the public API and may change at any time.
