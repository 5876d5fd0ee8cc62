"""The C library, typed from its headers' declarations. ctypes releases the GIL during each call."""

import ctypes
import operator
import os
import threading
import weakref
from ctypes import c_char_p, c_double, c_int, c_int32, c_int64, c_size_t, c_uint, c_void_p
from pathlib import Path
from typing import Any

# Result, then arguments: v none, i int, u unsigned, w int32, l int64, z size, d double, s text,
# p pointer. A final E is the vc_error, which `call` supplies.
_TYPES: dict[str, Any] = {
    "v": None, "i": c_int, "u": c_uint, "w": c_int32, "l": c_int64, "z": c_size_t,
    "d": c_double, "s": c_char_p, "p": c_void_p, "E": c_void_p,
}  # fmt: skip
_SIGNATURES = """
    version s  status_name si  text_free vp
    problem_read_as isspE  problem_write ipsE  problem_free vp  problem_json ippE
    problem_variable_count lp  problem_row_count lp  problem_is_maximisation ip
    problem_digest ippE  problem_name ipilpE  problem_find lpis  problem_choice spi
    problem_snap ipsppE  problem_changes sp
    problem_warnings sp  release_thread_caches v
    draft_new p  draft_free vp  draft_finish ippE  draft_maximise vp
    draft_add_box lpilpppp  draft_add_cone lpiil  draft_add_power_cone lpiillpp
    draft_add_entries vplpppp  draft_add_intervals vplpppp  draft_add_quadratic vpllpppp
    draft_set_name vpils  draft_mark_integer vpl
    draft_add_entropy vpllp  draft_add_relative_entropy vpllpp  draft_add_log_sum_exp vpllp
    draft_add_p_norm vpllpww  draft_add_spectral_norm vplllp  draft_add_nuclear_norm vplllp
    options_new p  options_free vp  options_set_digits ipi  options_set_time_limit ipd
    options_set_threads ipi  options_set_max_bits ipi  options_set_reductions ipi
    options_set_exact ipi  options_set_method ipi  options_set_stop_flag vpp
    options_set_tolerance ipd  options_set_size ipd  options_set_integer ipi
    options_set_node_limit ipl  options_set_search_file ips
    search_divide ippppE  search_join ipppiE
    solve ipppE  classify ipppE  result_free vp  result_json sp  result_report sp
    result_lower dp  result_upper dp  result_point ipipl  result_repaired ippE
    result_certificate ippE  result_solution ippE  result_enclosure_text ipipplE
    result_exact_point ipipE
    result_write_certificate ipsE  result_write_solution ipsE
    options_assume ippiiildsE  problem_widen_text ipissspE
    solution_read ipspE  solution_new ipplplpE  solution_free vp  solution_set_claim ipid
    certify ipppE  options_set_ipm_allowed ipi
    check_file ipsppE  check_text ipszppE  theorem_bounds_dual ipi
    theorem_free vp  theorem_text sp  theorem_status ip
    theorem_lower_text sp  theorem_upper_text sp  theorem_is_conditional ip
    theorem_next_variant pp  theorem_tolerance dp  theorem_size dp  theorem_is_integer ip
    node_new ippE  node_free vp  node_count lpi  node_problem ippE
    node_set_lower ipildsE  node_set_upper ipildsE  node_set_constant ipldsE  node_reset ipilE
    node_ends ipilppE  node_add_cut iplpppddE  node_drop_cuts iplpE
    node_bound ipplpE  node_prove_infeasible ipplE  node_repair ippplpE  node_solve ippdpE
    node_point ipipl  node_set_step_text ipsE  node_can_prune ipd  node_tighten lpdp
    node_record ipE  node_enter iplE  node_branch ipldpE  node_prune ippE  node_cut_terms lplpp
    node_prove_cut iplppdplE  node_round_cut ipplplE  node_offer ippplpE  node_result ipppE
""".split()  # noqa: SIM905
_INTEGER_LIMITS = {"i": 2**31, "w": 2**31, "l": 2**63}
VARIABLES, ROWS = 0, 1


class VericoneError(ValueError):
    """Bad, unsupported or oversized input. The message names the cause."""


class NotProvenError(VericoneError):
    """No proof was found, or a certificate was refused. This says nothing about the truth."""


_ERRORS = {1: MemoryError, 5: OSError, 6: NotProvenError, 7: TimeoutError}
_LETTERS = dict(zip(_SIGNATURES[::2], _SIGNATURES[1::2], strict=True))


def _load() -> dict[str, Any]:
    path = os.environ.get("VERICONE_LIBRARY") or Path(__file__).with_name("libvericone.so")
    library = ctypes.CDLL(str(path))
    functions = {name: getattr(library, f"vc_{name}") for name in _LETTERS}
    for name, letters in _LETTERS.items():
        functions[name].restype, *arguments = (_TYPES[letter] for letter in letters)
        functions[name].argtypes = arguments
    return functions


_FUNCTIONS = _load()


class _ThreadCaches:
    """Dies with its thread, and then frees what FLINT and MPFR keep for that thread."""

    def __del__(self, release: Any = _FUNCTIONS["release_thread_caches"]) -> None:
        release()


_THREAD = threading.local()


def call(name: str, *arguments: Any) -> Any:
    """Call vc_NAME. A function that explains its failures raises them."""
    if not hasattr(_THREAD, "caches"):
        _THREAD.caches = _ThreadCaches()
    letters = _LETTERS[name]
    for letter, argument in zip(letters[1:], arguments, strict=False):
        if letter in _INTEGER_LIMITS and abs(operator.index(argument)) >= _INTEGER_LIMITS[letter]:
            raise VericoneError(f"{argument} is out of range")  # ctypes would drop its high bits
    if not letters.endswith("E"):
        return _FUNCTIONS[name](*arguments)
    error = ctypes.create_string_buffer(1024)
    code = _FUNCTIONS[name](*arguments, error)
    if code != 0:
        raise _ERRORS.get(code, VericoneError)(error.value.decode(errors="replace"))
    return None


def new_text(name: str, *arguments: object) -> bytes:
    """Call a function whose last arguments are the place for a new text and the error."""
    pointer = c_char_p()
    call(name, *arguments, ctypes.byref(pointer))
    try:
        return pointer.value or b""
    finally:
        call("text_free", pointer)


def text(name: str, *arguments: object) -> str:
    """Call a function that returns a text."""
    return bytes(call(name, *arguments)).decode(errors="replace")


class Handle:
    """Owns a C object, and stands for its pointer in calls."""

    def __init__(self, kind: str, pointer: int | None) -> None:
        if not pointer:
            raise MemoryError
        self._as_parameter_ = c_void_p(pointer)
        self.finalizer = weakref.finalize(self, _FUNCTIONS[f"{kind}_free"], pointer)
        self.finalizer.atexit = False  # another thread may still be using it


def make(kind: str, name: str, *arguments: object) -> Handle:
    """Call a function whose last arguments are the place for a new object and the error."""
    pointer = c_void_p()
    call(name, *arguments, ctypes.byref(pointer))
    return Handle(kind, pointer.value)
