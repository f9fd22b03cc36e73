"""The benchmark's NumPy/SciPy side: the same calibrations, in two processes of one thread each.

    baseline.py plain MASK FWHM_VOXELS MAPS      the field null, with each step written as it is defined
    baseline.py tuned MASK FWHM_VOXELS MAPS      the same on the mask's box, with a shorter filter and a float32 sort
    baseline.py permute RUN MASK DESIGN MAPS     least squares, then permutations of the first column; also tuned
    baseline.py blas                             which BLAS NumPy has loaded
"""
import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import multiprocessing
import sys

import nibabel
import numpy as np
from scipy import ndimage, special

SHARED = 0.08
BATCH = 50
job = {}


def strays(ascending_tails):
    error = np.abs(job["shares"] - ascending_tails)
    return np.max(error / np.sqrt(ascending_tails)), np.max(error / ascending_tails)


def draw_field(index):
    generator = np.random.default_rng(index)
    noise = generator.standard_normal(job["inside"].shape, dtype=np.float32)
    smooth = ndimage.gaussian_filter(noise, job["sigma"], mode="wrap", truncate=job["reach"])[job["inside"]]
    return smooth * job["gain"] + np.float32(SHARED**0.5 * generator.standard_normal())


def plain_map(index):
    return [strays(np.sort(special.ndtr(-draw_field(index).astype(float))))]


def tuned_map(index):
    return [strays(special.ndtr(np.sort(-draw_field(index)).astype(float)))]


def permuted_batch(index):
    generator = np.random.default_rng(index)
    regressors = np.stack([generator.permutation(job["effect"]) for _ in range(BATCH)])
    regressors -= regressors @ job["nuisance"] @ job["nuisance"].T
    regressors /= np.linalg.norm(regressors, axis=1, keepdims=True)
    # Interpolating the t distribution on sorted values is several times faster than evaluating it.
    return [strays(np.interp(np.sort(r), *job["tails"])) for r in regressors.astype(np.float32) @ job["series"]]


def calibrate(work, count, voxels):
    job["shares"] = np.arange(1, voxels + 1) / voxels
    with multiprocessing.get_context("fork").Pool(2) as workers:
        every = [pair for batch in workers.map(work, range(count)) for pair in batch]
    print(*np.quantile(every, 1 - np.log(voxels) ** -0.5, axis=0))


def field(work, inside, reach, fwhm, maps):
    sigma = float(fwhm) / (8 * np.log(2)) ** 0.5
    taps = ndimage.gaussian_filter1d(np.eye(1, 99, 49)[0], sigma, truncate=reach)
    gain = np.float32((1 - SHARED) ** 0.5 / np.linalg.norm(taps) ** 3)
    job.update(inside=np.ascontiguousarray(inside), sigma=sigma, reach=reach, gain=gain)
    calibrate(work, int(maps), inside.sum())


def plain(mask, fwhm, maps):
    field(plain_map, np.asarray(nibabel.load(mask).dataobj) > 0, 4, fwhm, maps)


def tuned(mask, fwhm, maps):
    inside = np.asarray(nibabel.load(mask).dataobj) > 0
    field(tuned_map, inside[ndimage.find_objects(inside.astype(int))[0]], 3, fwhm, maps)


def permute(run, mask, design, maps):
    inside = np.flatnonzero(np.asarray(nibabel.load(mask).dataobj).ravel(order="F"))
    volumes = np.asarray(nibabel.load(run).dataobj)
    series = volumes.reshape(-1, volumes.shape[3], order="F").T.take(inside, axis=1).astype(np.float32)
    columns = np.loadtxt(design, skiprows=1)
    basis = np.linalg.qr(np.roll(columns, -1, axis=1))[0]
    job["nuisance"], job["effect"] = basis[:, :-1], basis[:, -1]
    nuisance = job["nuisance"].astype(np.float32)
    series -= nuisance @ (nuisance.T @ series)
    series /= np.sqrt(np.einsum("tv,tv->v", series, series))
    dof = len(columns) - columns.shape[1]
    r = np.linspace(-0.99, 0.99, 40001)
    job["series"], job["tails"] = series, (r, special.stdtr(dof, r * np.sqrt(dof / (1 - r * r))))
    calibrate(permuted_batch, int(maps) // BATCH, len(inside))


def blas():
    with open("/proc/self/maps") as loaded:
        name = "OpenBLAS" if "openblas" in loaded.read() else "a BLAS that is not OpenBLAS"
    print(f"NumPy {np.__version__} on {name}")


if __name__ == "__main__":
    {"plain": plain, "tuned": tuned, "permute": permute, "blas": blas}[sys.argv[1]](*sys.argv[2:])
