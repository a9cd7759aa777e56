//! The header classes that every telescope shares.

use super::words::{Word, classes};
use crate::wire::Text;

classes! {
    /// Class 1: what the scan is.
    pub struct Basic {
        /// The bytes in the header, the preamble included.
        headlen: f64,
        /// The bytes of data.
        datalen: f64,
        /// The scan number, plus the feed divided by 100.
        scan: f64,
        /// The observer's initials.
        obsid: Word,
        /// The observer's name.
        observer: Text<16, b' '>,
        /// The telescope, which decides the form of class 9.
        telescop: Word,
        /// The project.
        projid: Word,
        /// The source's name.
        object: Text<16, b' '>,
        /// `LINE` or `CONT`, then a [`Mode`](super::Mode).
        obsmode: Word,
        /// The receiver.
        frontend: Word,
        /// The spectrometer or detector.
        backend: Word,
        /// The type of the data. They are read as `R*4` whatever it says.
        precis: Word,
        /// The slot that the scan was saved to.
        savenum: f64,
        /// The number of individual records, or of spectra in an on-the-fly row.
        norecord: f64,
        /// Which of those this is, from 1.
        recordid: f64,
    }

    /// Class 2: pointing and focus.
    pub struct Pointing {
        /// The whole correction in azimuth or right ascension, in arcseconds.
        xpoint: f64,
        /// The whole correction in elevation or declination, in arcseconds.
        ypoint: f64,
        /// The observer's share of `xpoint`.
        uxpnt: f64,
        /// The observer's share of `ypoint`.
        uypnt: f64,
        /// Pointing constants, in arcminutes.
        ptcon: [f64; 4],
        /// The angle of the receiver box or the secondary, in degrees.
        orient: f64,
        /// The radial focus, in millimetres.
        focusr: f64,
        /// The north-south focus, in millimetres.
        focusv: f64,
        /// The east-west focus, in millimetres.
        focush: f64,
        /// The pointing model's name.
        pt_model: Word,
    }

    /// Class 3: time and switching.
    pub struct Observing {
        /// The UT date, as YYYY.MMDD.
        utdate: f64,
        /// Universal time, in hours.
        ut: f64,
        /// Local sidereal time, in hours.
        lst: f64,
        /// The number of receiver channels. It is not always whole.
        norchan: f64,
        /// The number of switching variables.
        #[doc(alias = "nosvvar")]
        noswvar: f64,
        /// The phases in a cycle.
        nophase: f64,
        /// The length of a cycle, in seconds.
        cycllen: f64,
        /// The length of a sample, in seconds.
        #[doc(alias = "samprtat")]
        samprat: f64,
        /// The form of class 11.
        cl11type: Word,
        /// The phase of an individual record, from 1.
        phaseid: f64,
    }

    /// Class 4: positions, in degrees.
    pub struct Positions {
        /// The epoch, in years.
        epoch: f64,
        /// The source's first coordinate, in the system of `coordcd`.
        xsource: f64,
        /// The source's second coordinate.
        ysource: f64,
        /// The reference position's first coordinate.
        xref: f64,
        /// The reference position's second coordinate.
        yref: f64,
        /// Right ascension at the epoch.
        epocra: f64,
        /// Declination at the epoch.
        epocdec: f64,
        /// Galactic longitude.
        gallong: f64,
        /// Galactic latitude.
        gallat: f64,
        /// Azimuth.
        az: f64,
        /// Elevation.
        el: f64,
        /// The first coordinate that the telescope indicated.
        indx: f64,
        /// The second coordinate that the telescope indicated.
        indy: f64,
        /// The origin of a system of the observer's own.
        desorg: [f64; 3],
        /// The coordinate system: see [`Coordinates`](super::Coordinates).
        coordcd: Word,
    }

    /// Class 5: the weather.
    pub struct Environment {
        /// The air's temperature, in degrees Celsius.
        tamb: f64,
        /// Its pressure. Real files have mm of mercury, although the document says cm.
        pressure: f64,
        /// Its relative humidity, in percent.
        humidity: f64,
        /// Its index of refraction.
        refrac: f64,
        /// The dew point, in degrees Celsius.
        dewpt: f64,
        /// Precipitable water, in millimetres.
        mmh2o: f64,
    }

    /// Class 6: the map that the scan is part of.
    pub struct Mapping {
        /// The scanning angle, in degrees.
        scanang: f64,
        /// The first coordinate of the map's origin, in degrees.
        xzero: f64,
        /// The second coordinate of the map's origin, in degrees.
        yzero: f64,
        /// The step in x in arcseconds, or the rate in arcseconds a second.
        deltaxr: f64,
        /// The step or rate in y.
        deltayr: f64,
        /// The points in the grid.
        nopts: f64,
        /// The points along x.
        noxpts: f64,
        /// The points along y.
        noypts: f64,
        /// The first cell along x.
        xcell0: f64,
        /// The first cell along y.
        ycell0: f64,
        /// The grid's frame of reference.
        frame: Word,
    }

    /// Class 7: how to understand the data.
    pub struct DataParameters {
        /// The beam's half width at half maximum, in arcseconds.
        bfwhm: f64,
        /// The number of the off-source scan.
        offscan: f64,
        /// The value that marks a bad channel, unless it is 0.
        badchv: f64,
        /// The velocity correction, in km/s.
        rvsys: f64,
        /// The source's velocity in the frame of `veldef`, in km/s.
        velocity: f64,
        /// The velocity's convention and frame, such as `RADILSR`.
        veldef: Word,
        /// The method of calibration.
        typecal: Word,
    }

    /// Class 8: the antenna's efficiencies.
    pub struct Engineering {
        /// Aperture efficiency.
        appeff: f64,
        /// Beam efficiency.
        beameff: f64,
        /// Antenna gain.
        antgain: f64,
        /// Rear spillover and scattering efficiency.
        etal: f64,
        /// Forward spillover and scattering efficiency.
        etafss: f64,
    }

    /// Class 10: room for reduction programs.
    pub struct OpenParameters {
        /// Ten words of text. The Arizona Radio Observatory may store numbers in them.
        openpar: [Word; 10],
    }

    /// Class 12: the receiver channel and the x axis.
    pub struct Receiver {
        /// The sky frequency at `refpt`, in MHz.
        obsfreq: f64,
        /// The rest frequency, in MHz. For continuum at the 12 m it is a scale factor.
        restfreq: f64,
        /// The step between channels, in MHz. For continuum it is a scale factor or a flag.
        freqres: f64,
        /// The bandwidth, in MHz.
        bw: f64,
        /// The receiver's temperature, in kelvins.
        trx: f64,
        /// The calibration temperature, in kelvins.
        tcal: f64,
        /// The system temperature on the source, in kelvins.
        stsys: f64,
        /// The system temperature on the reference, in kelvins.
        rtsys: f64,
        /// The source's temperature, in kelvins.
        tsource: f64,
        /// The rms of the mean, in kelvins.
        trms: f64,
        /// The reference channel, from 1. It may be a fraction.
        refpt: f64,
        /// The velocity at `refpt` in km/s, or the position in degrees.
        x0: f64,
        /// The step between points, in the unit of `x0`.
        deltax: f64,
        /// The whole integration time, in seconds.
        inttime: f64,
        /// The points in one spectrum.
        noint: f64,
        /// The first point's number.
        spn: f64,
        /// The opacity of water vapour.
        tauh2o: f64,
        /// Its temperature, in kelvins.
        th2o: f64,
        /// The opacity of oxygen.
        tauo2: f64,
        /// Its temperature, in kelvins.
        #[doc(alias = "t02")]
        to2: f64,
        /// The polarisation.
        polariz: Word,
        /// The effective integration time, in seconds.
        effint: f64,
        /// More about the receiver.
        rx_info: Text<16, b' '>,
    }

    /// Class 13: the results of reduction.
    pub struct Reduction {
        /// The number of scans that were stacked.
        nostac: f64,
        /// The first of them.
        fscan: f64,
        /// The last of them.
        lscan: f64,
        /// The line's amplitude, in kelvins.
        lamp: f64,
        /// Its width, in km/s.
        lwid: f64,
        /// Its integrated intensity, in K km/s.
        ili: f64,
        /// The noise, in kelvins.
        rms: f64,
    }
}
