"""The interpolations as their papers print them, in as many digits as their cancellations need."""

import mpmath as mp

D = mp.mpf("3.5")


def integrand(model, alpha, w0, gl2, winf, wprime):
    z, x = w0 - winf, -4 * gl2
    if model == "spl":
        return winf + z / mp.sqrt(1 + alpha * x / z)
    if model == "lb":
        y = 1 / mp.sqrt(1 + alpha * 2 * x / (5 * z))
        return winf + z / 2 * (y + y**4)
    if model == "isi":
        big_x, big_y, big_z = _isi(z, x, wprime)
        return winf + big_x / (mp.sqrt(1 + alpha * big_y) + big_z)
    if model == "revisi":
        return winf + _revisi_form(alpha, *_revisi(z, x, wprime))
    if model in ("spl2", "mpacf1"):
        return w0 + mp.diff(lambda a: _moller_plesset(model, a, w0, gl2, winf), alpha)
    ueg = winf + _revisi_form(alpha, *_ueg(z, wprime))
    rp = (w0 / winf) ** 3 * 2 * gl2 / w0
    if model == "genisi":
        return ueg + _restoring(z, gl2, wprime) * alpha / (1 + 18 * rp * alpha) ** 3
    if model == "genisi2":
        first = 2 * gl2 * alpha / (1 + mp.mpf("10.65") * rp * alpha) ** 3
        return ueg + first + (w0 - ueg) / (1 + mp.mpf("3.6") * rp * alpha) ** 3
    return ueg


def correlation(model, w0, gl2, winf, wprime):
    z, x = w0 - winf, -4 * gl2
    if model == "spl":
        chi = x / (2 * z)
        return z * (mp.sqrt(1 + 2 * chi) - 1 - chi) / chi
    if model == "lb":
        c = 2 * x / (5 * z)
        return z / c * (mp.sqrt(1 + c) - (1 + c / 2) / (1 + c) - c)
    if model == "isi":
        big_x, big_y, big_z = _isi(z, x, wprime)
        root = mp.sqrt(1 + big_y)
        return -z + 2 * big_x / big_y * (root - 1 - big_z * mp.log((root + big_z) / (1 + big_z)))
    if model in ("spl2", "mpacf1"):
        return _moller_plesset(model, 1, w0, gl2, winf)
    b, c, d = _revisi(z, x, wprime) if model == "revisi" else _ueg(z, wprime)
    energy = -z + b / (d + mp.sqrt(1 + c))
    rp = (w0 / winf) ** 3 * 2 * gl2 / w0
    if model == "genisi":
        return energy + _restoring(z, gl2, wprime) / (2 * (18 * rp + 1) ** 2)
    if model == "genisi2":
        k = mp.mpf("3.6") * rp
        return energy + gl2 / (1 + mp.mpf("10.65") * rp) ** 2 + _second_term(z, b, c, k)
    return energy


def _second_term(z, b, c, k):
    """The integral of genISI2's a2 term, by residues: it is rational in s = sqrt(1 + c alpha)."""
    q = mp.sqrt(mp.mpc(1 - c / k))
    end = mp.sqrt(1 + c)
    poles = {-D: 2, q: 3, -q: 3}
    total = 0
    for pole, order in poles.items():

        def regular(s, pole=pole):
            others = mp.fprod((s - p) ** n for p, n in poles.items() if p != pole)
            return (2 * s * z * (D + s) ** 2 - b * (1 + s**2 + 2 * D * s)) / others

        for i, coefficient in enumerate(mp.taylor(regular, pole, order - 1)):
            power, high, low = order - 1 - i, end - pole, 1 - pole
            part = (low**-power - high**-power) / power if power else mp.log(high / low)
            total += coefficient * part
    return mp.re(total) * c**2 / k**3


def _isi(z, x, y):
    return x * y**2 / z**2, x**2 * y**2 / z**4, x * y**2 / z**3 - 1


def _revisi(z, x, y):
    return 2 * x * y**2 / z**2, x**2 * y**2 / z**4, 2 * x * y**2 / z**3 - 1


def _ueg(z, wprime):
    return z * (1 + D), (z * (1 + D) / (2 * wprime)) ** 2, D


def _revisi_form(alpha, b, c, d):
    root = mp.sqrt(1 + c * alpha)
    return b * (2 + c * alpha + 2 * d * root) / (2 * root * (d + root) ** 2)


def _restoring(z, gl2, wprime):
    return 2 * gl2 + (1 + D) / 4 * z**3 / wprime**2


def _moller_plesset(model, alpha, w0, mp2, winf):
    if model == "spl2":
        w, b2, m2 = (
            mp.mpf("1.1472") * winf - mp.mpf("1.7397") * w0,
            mp.mpf("0.117"),
            mp.mpf("10.68"),
        )
        terms = ((w - m2, (b2 * m2 - 4 * mp2) / (m2 - w)), (m2, b2))
        return alpha * w - sum(2 * m * (mp.sqrt(1 + b * alpha) - 1) / b for m, b in terms)
    w, d1, d2 = winf + w0, mp.mpf("0.294"), mp.mpf("0.934")
    h = (4 * mp2 - 2 * d1**2 * w) / (d2**4 * w - 4 * mp2)
    roots = mp.sqrt(1 + d1**2 * alpha) + h * mp.root(1 + d2**4 * alpha, 4)
    return alpha * w - alpha * w * (1 + h) / roots
