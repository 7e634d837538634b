//! Asking a user's detector about one signal, wherever it runs.

use qrsbench_api::Signal;

use super::foreign::Call;
use crate::spec::setting_as_json;

/// A line of JSON, and then the samples: every lead's first, every lead's second, and so on.
pub fn request(Call { leads, spec, output, with_stages, .. }: Call<'_>, combines_leads: bool) -> Vec<u8> {
    let leads = if combines_leads { leads } else { &leads[..1] };
    let len = leads.iter().map(Signal::len).min().unwrap_or(0);
    let params: serde_json::Map<_, _> =
        spec.settings.iter().map(|(key, value)| (key.clone(), setting_as_json(value))).collect();
    let mut header = serde_json::json!({ "fs": leads[0].fs.0, "samples": len, "params": params });
    if combines_leads {
        header["leads"] = leads.len().into();
    }
    if let Some(output) = output {
        header["output"] = output.into();
    }
    if with_stages {
        header["stages"] = true.into();
    }
    let mut request = format!("{header}\n").into_bytes();
    request.reserve(size_of::<f32>() * len * leads.len());
    for index in 0..len {
        for lead in leads {
            request.extend(lead.samples[index].to_le_bytes());
        }
    }
    request
}
