//! Downloads published schemas. This is the crate's only use of the network.

use std::env;
use std::io::Read;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use ureq::Proxy;
use ureq::http::Uri;
use ureq::tls::{RootCerts, TlsConfig};

use super::LibraryError;
use super::home::Home;
use crate::family::editions::Published;
use crate::sha256::Sha256;

pub(super) const GITHUB: &str = "https://raw.githubusercontent.com";

pub(super) const LIMITS: Limits = Limits {
    bytes: 16 << 20,
    answer: Duration::from_secs(20),
    total: Duration::from_secs(180),
};

#[derive(Clone, Copy)]
pub(super) struct Limits {
    bytes: u64,
    /// For connecting, and again for the server to start answering.
    answer: Duration,
    total: Duration,
}

pub(super) fn install(
    published: &Published,
    base: &str,
    limits: Limits,
    home: &Home,
) -> Result<(), LibraryError> {
    let Published {
        repository,
        commit,
        path,
        ..
    } = published;
    let url = format!(
        "{}/{repository}/{commit}/{path}",
        base.trim_end_matches('/')
    );
    let text = download(&url, limits).map_err(|error| LibraryError::Download {
        url: url.clone(),
        reason: reason(error),
    })?;
    let actual = Sha256::of(&text);
    if actual != published.sha256 {
        return Err(LibraryError::Checksum {
            url,
            expected: published.sha256,
            actual,
        });
    }
    home.install(published.name, &text)
}

fn download(url: &str, limits: Limits) -> Result<Vec<u8>, ureq::Error> {
    #[allow(
        deprecated,
        reason = "ring has no post-quantum key exchange, which a public file with a pinned checksum does not need"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    // Company proxies re-sign traffic with a certificate that only the platform's store has.
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::PlatformVerifier)
        .unversioned_rustls_crypto_provider(provider);
    let config = ureq::Agent::config_builder()
        .user_agent(concat!("stepdb/", env!("CARGO_PKG_VERSION")))
        .tls_config(tls.build())
        .proxy(proxy_for(&url.parse().unwrap_or_default())?)
        .timeout_connect(Some(limits.answer))
        .timeout_recv_response(Some(limits.answer))
        .timeout_global(Some(limits.total));
    let body = config.build().new_agent().get(url).call()?.into_body();
    // The limit is applied here, after any decompression.
    let mut text = Vec::new();
    body.into_reader()
        .take(limits.bytes + 1)
        .read_to_end(&mut text)?;
    if text.len() as u64 > limits.bytes {
        return Err(ureq::Error::BodyExceedsLimit(limits.bytes));
    }
    Ok(text)
}

/// The proxy that the environment names for `url`, unless NO_PROXY exempts it.
fn proxy_for(url: &Uri) -> Result<Option<Proxy>, ureq::Error> {
    let general = Proxy::try_from_env();
    if general.as_ref().is_some_and(|proxy| proxy.is_no_proxy(url)) {
        return Ok(None);
    }
    // ureq would put ALL_PROXY first, and go without a proxy if the address is malformed.
    let for_https = ["HTTPS_PROXY", "https_proxy"]
        .into_iter()
        .filter(|_| url.scheme_str() == Some("https"))
        .find_map(|name| env::var(name).ok().filter(|address| !address.is_empty()));
    // A proxy on another machine cannot reach a mirror on this one.
    Ok(match for_https {
        Some(address) => Some(Proxy::new(&address)?)
            .filter(|proxy| !is_loopback(url) || is_loopback(proxy.uri())),
        None => general.filter(|_| !is_loopback(url)),
    })
}

fn is_loopback(url: &Uri) -> bool {
    let host = url.host().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost"
        || host
            .parse::<IpAddr>()
            .is_ok_and(|address| address.is_loopback())
}

fn reason(error: ureq::Error) -> String {
    match error {
        ureq::Error::StatusCode(status) => format!("the server answered with status {status}"),
        ureq::Error::Timeout(_) => "it timed out".to_owned(),
        ureq::Error::BodyExceedsLimit(bytes) => {
            format!("it is larger than the limit of {bytes} bytes")
        }
        ureq::Error::BadUri(_) | ureq::Error::Http(_) => {
            "it is not an http or https URL".to_owned()
        }
        ureq::Error::InvalidProxyUrl => "HTTPS_PROXY is not the address of a proxy".to_owned(),
        ureq::Error::Io(error) => error.to_string(),
        other => other.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader, Write};
    use std::net::TcpListener;
    use std::{fs, thread};

    use super::*;

    const TEXT: &str = "SCHEMA tiny; END_SCHEMA;";

    /// Fetches a pin of `TEXT` from a server that sends `response` and then stays silent.
    fn fetch(response: String, limits: Limits) -> Result<String, String> {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let base = format!("http://{}", listener.local_addr().unwrap());
        thread::spawn(move || {
            let (stream, _) = listener.accept().unwrap();
            let mut lines = BufReader::new(&stream).lines().map_while(Result::ok);
            lines.find(String::is_empty);
            (&stream).write_all(response.as_bytes()).unwrap();
            lines.count()
        });
        let folder = tempfile::tempdir().unwrap();
        let home = Home::at(folder.path());
        let sha256 = Sha256::of(TEXT).leak();
        let published = Published {
            name: "tiny",
            schema_name: "tiny",
            repository: "o/r",
            commit: "c",
            path: "p",
            sha256,
        };
        let result = install(&published, &base, limits, &home);
        assert_eq!(home.file("tiny").is_some(), result.is_ok());
        result.map_err(|error| error.to_string().replace(&base, ""))?;
        Ok(fs::read_to_string(home.file("tiny").unwrap()).unwrap())
    }

    fn response(body: &str) -> String {
        format!(
            "HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n{body}",
            TEXT.len()
        )
    }

    #[test]
    fn installs_the_pinned_bytes() {
        assert_eq!(fetch(response(TEXT), LIMITS).unwrap(), TEXT);
    }

    #[test]
    fn gives_up_on_a_server_that_stalls() {
        let limits = Limits {
            total: Duration::from_millis(200),
            ..LIMITS
        };
        for sent in [String::new(), response("SCHEMA")] {
            assert_eq!(
                fetch(sent, limits).unwrap_err(),
                "cannot download /o/r/c/p: it timed out"
            );
        }
    }

    #[test]
    fn stops_at_the_size_limit() {
        let error = fetch(
            response(TEXT),
            Limits {
                bytes: 10,
                ..LIMITS
            },
        )
        .unwrap_err();
        assert_eq!(
            error,
            "cannot download /o/r/c/p: it is larger than the limit of 10 bytes"
        );
    }
}
