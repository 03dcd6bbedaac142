import nibabel
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import gaussian_kde

from radiosel import InputError, density_pca, white_stripe
from radiosel.imaging.density import fisher_rao_distances
from radiosel.imaging.quality import far_subjects, smaller_cluster
from tests.support import read

GROUPS = ["FLAIR_ED", "T1Gd_ET", "T1_NC"]


def reference_group(data, group):
    arrays = np.load(data / f"reference/geompca_{group}.npz")
    parts = zip(np.split(arrays["raw"], arrays["offsets"][1:-1]), arrays["mu"], arrays["sigma"], strict=True)
    return arrays, [(raw - mu) / sigma for raw, mu, sigma in parts]


def samples_of(seed, count=8):
    generator = np.random.default_rng(seed)
    return [generator.gamma(generator.uniform(3, 6), size=generator.integers(50, 500)) for _ in range(count)]


@pytest.mark.parametrize("group", GROUPS)
def test_scores_match_the_authors_code_and_raise_no_alarm(data, group):
    arrays, samples = reference_group(data, group)
    pca, expected = density_pca(samples), arrays["scores_m1000"]
    assert pca.scores.shape == expected.shape
    assert min(abs(np.corrcoef(pca.scores[:, k], expected[:, k])[0, 1]) for k in range(3)) >= 0.999
    assert pca.scores[:, 0].std() * np.sqrt(999) == pytest.approx(expected[:, 0].std(), rel=0.01)
    assert not len(far_subjects(fisher_rao_distances(pca.densities))) and not len(smaller_cluster(pca.scores))


def test_distances_from_raw_images_match_the_published_scores(data):
    published, cases = read(data / "reference/published_distances.tsv", index_col=None), read(data / "mri/cases.tsv")
    subjects, ours = sorted({*published.a, *published.b}), {}

    def volume(subject, column):
        return np.asanyarray(nibabel.load(data / "mri" / cases.loc[subject, column]).dataobj)

    masks = [volume(subject, "seg_auto") for subject in subjects]
    for sequence in published.sequence.unique():
        images = [volume(subject, sequence) for subject in subjects]
        stripes = [white_stripe(image, "last" if "T1" in sequence else "largest") for image in images]
        for region, label in {"NCR.NET": 1, "ED": 2, "ET": 4}.items():
            samples = [(i[m == label] - s.mu) / s.sigma for i, m, s in zip(images, masks, stripes, strict=True)]
            ours[sequence, region] = fisher_rao_distances(density_pca(samples).densities)
    found = [ours[r.sequence, r.region][subjects.index(r.a), subjects.index(r.b)] for r in published.itertuples()]
    assert np.corrcoef(found, published.distance)[0, 1] >= 0.99


def test_the_binned_density_matches_a_direct_sum():
    samples = samples_of(0)
    pca, first = density_pca(samples), samples[0]
    bandwidth = 1.06 * min(first.std(ddof=1), np.ptp(np.quantile(first, [0.25, 0.75])) / 1.34) * len(first) ** -0.2
    direct = gaussian_kde(first, bandwidth / first.std(ddof=1))(pca.grid)
    np.testing.assert_allclose(pca.densities[0], direct / np.trapezoid(direct, dx=1 / 999), atol=2e-3)


@given(st.integers(0, 999), st.floats(0.01, 100), st.floats(-50, 50), st.permutations(range(8)))
def test_scores_ignore_units_and_order(seed, scale, shift, order):
    samples = samples_of(seed)
    changed = density_pca([scale * samples[k][::-1] + shift for k in order])
    np.testing.assert_allclose(changed.scores, density_pca(samples).scores[order], atol=1e-7)


def test_two_subjects_lie_their_fisher_rao_distance_apart_whatever_the_grid():
    for size in (400, 3000):
        pca = density_pca(samples_of(1, 2), size)
        assert np.ptp(pca.scores) == pytest.approx(fisher_rao_distances(pca.densities)[0, 1], rel=1e-6)


def test_a_constant_sample_is_refused():
    with pytest.raises(InputError, match="Sample 1 is empty, constant"):
        density_pca([np.arange(5), np.ones(5)])


def test_a_subject_with_a_failed_stripe_is_far_from_the_cohort(data):
    arrays, samples = reference_group(data, "FLAIR_ED")
    stripes = read(data / "reference/whitestripe_R_default_bins.tsv", index_col=[0, 1]).xs("FLAIR", level=1)
    row = arrays["case"].tolist().index(case := "BraTS20_Training_002")
    samples[row] = (samples[row] * arrays["sigma"][row] + arrays["mu"][row] - stripes.mu[case]) / stripes.sigma[case]
    assert far_subjects(fisher_rao_distances(density_pca(samples).densities)).tolist() == [row]


def test_the_published_flair_scores_split_in_two(data):
    published = read(data / "lgg61/published_phenotypes.tsv")
    cluster = published.index[smaller_cluster(published.filter(regex="^FLAIR.ED").to_numpy())]
    assert len(cluster) == 25 and "TCGA-HT-7473" in cluster
