"""From voxels to phenotypes."""
