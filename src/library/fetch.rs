//! Downloads published schemas. This is the crate's only use of the network.

use std::io::Read;
use std::net::IpAddr;
use std::time::Duration;

use sha2::{Digest, Sha256};
use ureq::http::Uri;

use super::LibraryError;
use super::home::Home;
use crate::family::editions::Published;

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
    let actual = sha256(&text);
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
    let mut config = ureq::Agent::config_builder()
        .user_agent(concat!("stepdb/", env!("CARGO_PKG_VERSION")))
        .timeout_connect(Some(limits.answer))
        .timeout_recv_response(Some(limits.answer))
        .timeout_global(Some(limits.total));
    // A proxy named in the environment cannot reach a mirror on this machine.
    if is_loopback(url) {
        config = config.proxy(None);
    }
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

fn is_loopback(url: &str) -> bool {
    let uri = url.parse::<Uri>().unwrap_or_default();
    let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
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
        ureq::Error::Io(error) => error.to_string(),
        other => other.to_string(),
    }
}

fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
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
        let sha256 = sha256(TEXT.as_bytes()).leak();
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
