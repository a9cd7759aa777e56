// The list of formats. The test suite includes this file too, so it holds nothing else.

/// The one list. It hands itself, after `$arguments`, to the macro `$then`.
///
/// Those with a magic number come first, since the others are known only by their structure.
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
        }
    };
}
