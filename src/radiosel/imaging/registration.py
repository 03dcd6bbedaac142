"""Rigid registration of one sequence to another, by Mattes mutual information in SimpleITK."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import SimpleITK as sitk

from radiosel.arrays import Array
from radiosel.imaging.itk import as_image, coarsened, one_thread
from radiosel.imaging.rigid import Rigid

_BINS, _SEED, _MOST_STEPS = 32, 1, 100
_MARGIN_MM, _SLAB = 8, 0.6
_TRIED_ANGLE = np.radians(25)


@dataclass(frozen=True)
class _Level:
    voxel_mm: float
    samples: int
    first_step_mm: float
    last_step_mm: float


_LEVELS = (_Level(6, 3_000, 4, 0.3), _Level(3, 12_000, 1.5, 0.1), _Level(1, 50_000, 0.5, 0.02))


@dataclass(frozen=True)
class Pyramid:
    """An image cut to its tissue, at each level's resolution."""

    images: list[sitk.Image]
    centre: Array
    radius_mm: float

    @property
    def field(self) -> float:
        """Its volume, in cubic millimetres."""
        return float(np.prod(np.multiply(self.images[-1].GetSize(), self.images[-1].GetSpacing())))

    def mirrored(self) -> "Pyramid":
        """From left to right."""
        signs, images = np.array([-1, 1, 1]), [sitk.Image(image) for image in self.images]
        for image in images:
            image.SetOrigin((signs * image.GetOrigin()).tolist())
            image.SetDirection((signs.repeat(3) * image.GetDirection()).tolist())
        return Pyramid(images, signs * self.centre, self.radius_mm)

    @classmethod
    def of(cls, volume: Array, affine: Array) -> "Pyramid | None":
        """None for an image that shows nothing."""
        with one_thread():
            fine = coarsened(as_image(volume, affine), _LEVELS[-1].voxel_mm)
            coarse = coarsened(fine, _LEVELS[1].voxel_mm)
            values = sitk.GetArrayFromImage(coarse).T
            # A few very bright voxels would leave the tissue few of the histogram's bins.
            bright = values[values > np.median(values)]
            low, high = float(np.quantile(values, 0.01)), float(np.quantile(bright, 0.995) if len(bright) else 0)
            values = np.clip(values, low, high)
            if high <= low or len(tissue := np.argwhere(values > values.mean())) < 2:
                return None
            spacing = np.array(coarse.GetSpacing())
            scale, margin = spacing / fine.GetSpacing(), _MARGIN_MM / spacing
            first, last = np.maximum(tissue.min(axis=0) - margin, 0) * scale, (tissue.max(axis=0) + 1 + margin) * scale
            fine = fine[tuple(slice(int(start), int(stop)) for start, stop in zip(first, last, strict=True))]
            fine = sitk.Clamp(fine, sitk.sitkFloat32, low, high)
            centre = np.array(coarse.TransformContinuousIndexToPhysicalPoint(tissue.mean(axis=0).tolist()))
            radius = float(np.sqrt(tissue.var(axis=0) @ spacing**2))
            return cls([coarsened(fine, level.voxel_mm) for level in _LEVELS], centre, radius)


def _refine(transform: sitk.Euler3DTransform, fixed: Pyramid, moving: Pyramid, stage: int) -> float:
    """Improves the transform in place, and returns the mutual information."""
    level, method = _LEVELS[stage], sitk.ImageRegistrationMethod()
    method.SetMetricAsMattesMutualInformation(_BINS)
    method.SetMetricSamplingStrategy(method.RANDOM)
    method.SetMetricSamplingPercentage(min(1, level.samples / fixed.images[stage].GetNumberOfPixels()), _SEED)
    method.MetricUseFixedImageGradientFilterOff()  # few voxels are sampled, so gradients are cheaper on demand
    method.MetricUseMovingImageGradientFilterOff()
    method.SetInterpolator(sitk.sitkLinear)
    method.SetOptimizerAsRegularStepGradientDescent(level.first_step_mm, level.last_step_mm, _MOST_STEPS, 0.6, 1e-8)
    method.SetOptimizerScales([fixed.radius_mm**2] * 3 + [1] * 3)
    method.SetInitialTransform(transform, inPlace=True)
    method.Execute(fixed.images[stage], moving.images[stage])
    # An overlap of a few voxels can have any mutual information, and must not win.
    sampled = min(level.samples, fixed.images[stage].GetNumberOfPixels())
    return float(-method.GetMetricValue() * min(1, method.GetMetricNumberOfValidPoints() / (0.5 * sampled)))


def _starts(fixed: Pyramid, moving: Pyramid) -> list[sitk.Euler3DTransform]:
    """As the headers say; then centre on centre, straight and turned each way about each axis."""
    centre, offset = fixed.centre.tolist(), (moving.centre - fixed.centre).tolist()
    turns = _TRIED_ANGLE * np.vstack([np.zeros(3), np.eye(3), -np.eye(3)])
    return [sitk.Euler3DTransform(centre), *(sitk.Euler3DTransform(centre, *turn, offset) for turn in turns.tolist())]


def _coarse_fit(fixed: Pyramid, moving: Pyramid) -> tuple[float, sitk.Euler3DTransform]:
    tried = []
    for start in _starts(fixed, moving):
        with suppress(RuntimeError):  # too little overlap
            tried.append((_refine(start, fixed, moving, 0), start))
    if not tried:
        raise RuntimeError("The images overlap from no start.")
    transform = max(tried, key=lambda each: each[0])[1]
    return _refine(transform, fixed, moving, 1), transform


def register(fixed: Pyramid, moving: Pyramid) -> Rigid | None:
    """None if the images do not overlap enough for ITK. Whether a result is right is judged elsewhere."""
    if moving.field < _SLAB * fixed.field:  # points are sampled in the fixed image, and most would miss a slab
        inverse = register(moving, fixed)
        return inverse and replace(inverse, matrix=np.linalg.inv(inverse.matrix))
    with one_thread():
        try:
            information, transform = _coarse_fit(fixed, moving)
            _refine(transform, fixed, moving, 2)
        except RuntimeError:
            return None
        mirrored = 0.0
        with suppress(RuntimeError):
            mirrored = _coarse_fit(fixed, moving.mirrored())[0]
    matrix = np.eye(4)
    matrix[:3, :3] = np.reshape(transform.GetMatrix(), (3, 3))
    matrix[:3, 3] = transform.TransformPoint((0, 0, 0))
    return Rigid(matrix, mirrored / max(information, 1e-9))
