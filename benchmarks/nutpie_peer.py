"""Runs nutpie's NUTS on radiosel's own compiled density, with no Python between the two."""

from functools import cache
from typing import Any

import numba
import numpy as np
import nutpie
from numba import types
from numba.extending import intrinsic
from nutpie.compile_pymc import CompiledPyMCModel

from radiosel.arrays import Array
from radiosel.inference.log_posterior import ESTIMATE, MATRICES, VECTORS, Target, log_density

_DOUBLES = types.CPointer(types.double)


@intrinsic
def _as_doubles(_: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(_DOUBLES))

    return _DOUBLES(types.voidptr), generate


@cache
def _callbacks() -> tuple[Any, Any]:
    @numba.cfunc(types.int64(types.uint64, _DOUBLES, _DOUBLES, _DOUBLES, types.voidptr))
    def density(dimension: int, position: Any, gradient: Any, value: Any, address: Any) -> int:
        size = np.int64(dimension)
        memory = numba.carray(_as_doubles(address), 2 + VECTORS * size + MATRICES * size * size)
        vectors = memory[2 : 2 + VECTORS * size].reshape(VECTORS, size)
        matrices = memory[2 + VECTORS * size :].reshape(MATRICES, size, size)
        target = Target(False, int(memory[0]), size, int(memory[1]), vectors, matrices)
        value[0] = log_density(target, numba.carray(position, size), numba.carray(gradient, size))
        return 0 if np.isfinite(value[0]) else 4

    @numba.cfunc(types.int64(types.uint64, types.uint64, _DOUBLES, _DOUBLES, types.voidptr))
    def expand(dimension: int, _: int, position: Any, out: Any, __: Any) -> int:
        for j in range(dimension):
            out[j] = position[j]
        return 0

    return density, expand


def start(target: Target, chains: int, draws: int, seed: int, **settings: Any) -> Any:
    """Runs nutpie on a direct-form target, one chain after another, and returns its raw trace."""
    density, expand = _callbacks()
    size = target.size
    model = CompiledPyMCModel(
        dims={},
        compiled_logp_func=density,
        compiled_expand_func=expand,
        initial_point_func=lambda chain_seed: np.random.default_rng(chain_seed).standard_normal(size),
        shared_data={},
        user_data=np.concatenate([[target.prior, target.constraints], target.vectors.flat, target.matrices.flat]),
        n_expanded=size,
        shape_info=(["x"], [slice(0, size)], [(size,)]),
        logp_func=None,
        expand_func=None,
        _n_dim=size,
        _shapes={"x": (size,)},
        _coords={},
    )
    options = {"save_warmup": False, "progress_bar": False, "return_raw_trace": True, "tune": 300} | settings
    return nutpie.sample(model, draws=draws, chains=chains, cores=1, seed=seed, **options)


def effects(trace: Any, target: Target, draws: int) -> Array:
    """Chains x draws x pathways, in units of sigma."""
    import pyarrow

    batches = (pyarrow.record_batch(batch) for batch in trace.get_arrow_trace()[0])
    positions = [batch["x"].values.to_numpy().reshape(-1, target.size)[-draws:] for batch in batches]
    return np.array(positions) + target.vectors[ESTIMATE]
