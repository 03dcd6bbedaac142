"""N4 bias field correction (Tustison et al. 2010), through SimpleITK."""

import numpy as np
import SimpleITK as sitk

from radiosel.arrays import Array
from radiosel.imaging.itk import as_image, one_thread
from radiosel.messages import InputError

_VOXEL_MM = 4
_ITERATIONS = [50, 50, 50]  # a spline mesh each, of 1, 2 and 4 cells a side


def without_bias(volume: Array, affine: Array, healthy: Array) -> Array:
    """The volume divided by a smooth field, which is fitted to the ``healthy`` voxels and is 1 on average there.

    A large tumour must not be among those: the field would follow it, and take away its contrast.
    """
    with one_thread():
        image = as_image(volume, affine)
        factors = np.minimum(np.round(_VOXEL_MM / np.array(image.GetSpacing())), np.array(volume.shape) // 8)
        factors = np.maximum(factors, 1).astype(int).tolist()
        fitted = healthy & (volume > 0) & np.isfinite(volume)  # N4 takes logarithms
        mask = sitk.Shrink(as_image(fitted, affine) > 0, factors)
        if min(volume.shape) < 4 or not sitk.GetArrayViewFromImage(mask).any():
            raise InputError(
                "N4 needs a volume of at least four slices, with positive intensities around the tumour. Give the "
                "image as it left the scanner, or remove imaging.bias_correction."
            )
        corrector = sitk.N4BiasFieldCorrectionImageFilter()
        corrector.SetMaximumNumberOfIterations(_ITERATIONS)
        corrector.Execute(sitk.Shrink(image, factors), mask)
        log_field = sitk.GetArrayFromImage(corrector.GetLogBiasFieldAsImage(image)).T
    return np.asfortranarray(volume / np.exp(log_field - log_field[fitted].mean()), np.float32)
