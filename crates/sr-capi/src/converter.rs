//! What a handle holds.

use std::{ffi::CString, sync::OnceLock};

use sr_arrays::Chain;
use sr_hw::Datapath;
use sr_spec::{Signature, Spec, Unit};

use crate::status::Failure;

/// The model of one spec. It never changes, so any number of threads may use it at once.
#[derive(Debug)]
pub struct Converter {
    pub(crate) unit: Datapath,
    /// The name and the format of each field, for C to borrow.
    pub(crate) labels: Vec<[CString; 2]>,
    conversion: Option<Conversion>,
    /// Made by the first matrix product.
    chain: OnceLock<Result<Chain<Datapath>, sr_arrays::Error>>,
}

/// The models behind the functions that take `x` and `r` as arguments.
#[derive(Debug)]
pub(crate) struct Conversion {
    pub datapath: sr_hw::Converter,
    pub reference: sr_ref::Reference,
}

impl Conversion {
    pub(crate) fn spec(&self) -> &Spec {
        self.datapath.spec()
    }
}

impl Converter {
    pub(crate) fn new(spec: &Spec) -> Self {
        let unit = Datapath::new(spec);
        let labels = unit.signature().fields().iter().map(|field| {
            let format = field.format().map(|format| format.to_string()).unwrap_or_default();
            [field.name(), &format].map(|text| CString::new(text).unwrap_or_default())
        });
        let conversion = spec.is_conversion().then(|| Conversion {
            datapath: sr_hw::Converter::new(spec),
            reference: sr_ref::Reference::new(spec),
        });
        Self { labels: labels.collect(), unit, conversion, chain: OnceLock::new() }
    }

    pub(crate) fn spec(&self) -> &Spec {
        self.unit.spec()
    }

    pub(crate) fn signature(&self) -> &Signature {
        self.unit.signature()
    }

    pub(crate) fn chain(&self) -> Result<&Chain<Datapath>, Failure> {
        let chain = self.chain.get_or_init(|| Chain::new(self.spec(), Datapath::new));
        chain.as_ref().map_err(Failure::bad_argument)
    }

    #[inline]
    pub(crate) fn conversion(&self) -> Result<&Conversion, Failure> {
        self.conversion.as_ref().ok_or_else(|| {
            let fields: Vec<_> =
                self.signature().fields().iter().map(|field| field.name()).collect();
            Failure::bad_argument(format_args!(
                "this function serves only a conversion, and this spec's fields are {}; call \
                 sr_evaluate, or use an sr_vector",
                fields.join(", ")
            ))
        })
    }
}

pub(crate) fn check_lane(spec: &Spec, lane: usize) -> Result<(), Failure> {
    if lane >= spec.lane_count() {
        return Err(Failure::bad_argument(format_args!(
            "there is no lane {lane}; choose 0 to {}",
            spec.lane_count() - 1
        )));
    }
    Ok(())
}
