"""What an engineer would script with pycraf: each transmitter's test points, every 100 m.

It forms no sums and does not find the true maximum. pycraf 2.1.0 has the back lobe of F.699
20 dB too low for small dishes, so its figures serve only to be timed.
"""

import numpy as np
from astropy import units as u
from pycraf import antenna, conversions, pathprof


def sampled(feature):
    """Longitude and latitude, every 100 m."""
    points = []
    for path in map(np.array, feature["geometry"]["coordinates"]):
        steps = np.diff(path, axis=0) * 111_200
        steps[:, 0] *= np.cos(np.radians(path[1:, 1]))
        along = np.concatenate([[0], np.cumsum(np.hypot(*steps.T))])
        at = np.arange(0, along[-1] + 1, 100)
        points.append(np.column_stack([np.interp(at, along, path[:, axis]) for axis in (0, 1)]))
    return np.concatenate(points)


def channels(station):
    centre, half = float(station["tx_frequency_mhz"]), float(station["bandwidth_mhz"]) / 2
    offset = (centre - 24549) % 1008
    return {
        str(n + 1) for n in range(18) if offset - half < 28 * (n + 1) and offset + half > 28 * n
    }


def levels(station, lines):
    """A station's test points, with their distance and pfd.

    `lines` holds the properties and the sampled points of each test line.
    """
    own, used = station["administration"], channels(station)
    points = np.concatenate(
        [
            p
            for line, p in lines
            if line["administration"] == own and used & set(line["channels"].split())
        ]
    )
    site = [float(station[key]) * u.deg for key in ("longitude", "latitude")]
    distance, bearing, _ = pathprof.geoid_inverse(*site, *(points.T * u.deg))
    off_axis = np.abs((bearing.value - float(station["azimuth_deg"]) + 180) % 360 - 180)
    gain, attenuation = float(station["gain_dbi"]), 0
    if station["antenna"] == "dish":
        wavelength = 299.79 / float(station["tx_frequency_mhz"]) * u.m
        diameter = wavelength * 10 ** ((gain - 7.7) / 20)
        pattern = antenna.fl_pattern(off_axis * u.deg, diameter, wavelength, gain * conversions.dBi)
        attenuation = gain - pattern.value
    elif station["antenna"] == "sector":
        x = np.maximum(off_axis / float(station["beamwidth_deg"]), 1e-9)
        attenuation = np.where(x < 1, 12 * x * x, 12 + 15 * np.log10(x))
    power = 10 ** (float(station["eirp_dbw"]) / 10) / float(station["bandwidth_mhz"]) * u.W
    flux = conversions.powerflux_from_ptx(power, distance, -attenuation * conversions.dBi)
    return points, distance, flux.value


def worst_pfd(station, lines):
    return 10 * np.log10(levels(station, lines)[2].max())


def points_left(station, lines):
    """The test points that free space and gas leave above the limit.

    pycraf refuses a path of fewer than five steps, so the nearest are left out.
    """
    points, distance, flux = levels(station, lines)
    db_per_km = np.interp(float(station["tx_frequency_mhz"]), [24550, 26060], [0.158, 0.124])
    km = distance.to_value(u.km)
    return points[(10 * np.log10(flux) - db_per_km * km > -105) & (km > 0.6)]


def loss_over_terrain(station, point):
    """ITU-R P.452, from the tiles that `pathprof.SrtmConf` names."""
    site = [float(station[key]) * u.deg for key in ("longitude", "latitude")]
    path = pathprof.PathProp(
        float(station["tx_frequency_mhz"]) * u.MHz,
        288.15 * u.K,
        1013 * u.hPa,
        *site,
        *(point * u.deg),
        float(station["antenna_height_m"]) * u.m,
        10 * u.m,
        100 * u.m,
        20 * u.percent,
        delta_N=45 * conversions.dimless / u.km,
        N0=325 * conversions.dimless,
    )
    return pathprof.loss_complete(path)[4]
