// The list of formats. The test suite includes this file too, so it holds nothing else.

/// The one list. It hands itself, after `$arguments`, to the macro `$then`.
///
/// A new format goes last, so that the others keep their numbers.
macro_rules! with_formats {
    ($then:ident $arguments:tt) => {
        $then! {
            $arguments
            /// An HP/Agilent Standard Data Format file.
            Sdf($crate::sdf::File) = "sdf", "dat";
            /// A STAR System measurement.
            Star($crate::star::File) = "star", "frf";
            /// A Sony PCscan IV throughput recording.
            Xmx($crate::xmx::File) = "xmx", "xmx";
            /// A UniPOPS single-dish data file.
            Sdd($crate::sdd::File) = "sdd", "sdd";
            /// A Siglent measure log.
            SiglentMlg($crate::siglent::mlg::File) = "siglent-mlg", "mlg";
            /// A Siglent sample log.
            SiglentSlg($crate::siglent::slg::File) = "siglent-slg", "slg";
            /// A Siglent oscilloscope's waveform.
            SiglentBin($crate::siglent::bin::File) = "siglent-bin", "bin";
            /// A LeCroy oscilloscope's trace.
            LecroyTrc($crate::lecroy::File) = "lecroy-trc", "trc";
            /// An Agilent, Keysight or Rigol oscilloscope's waveforms.
            KeysightBin($crate::keysight::File) = "keysight-bin", "bin";
            /// A Tektronix oscilloscope's waveform.
            TekWfm($crate::tektronix::File) = "tek-wfm", "wfm";
        }
    };
}
