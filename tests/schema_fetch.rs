//! Fetching published schemas, from a mirror that each test starts on loopback.

#![cfg(feature = "fetch")]

mod common;

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::path::Path;
use std::thread::{self, JoinHandle};

use stepdb::{Library, LibraryEntry, LibraryError, Origin};
use tempfile::TempDir;

use common::{DB, Scratch, part21};

/// Answers one request, and yields its request line.
fn mirror(status: &str, length: usize, body: &[u8]) -> (String, JoinHandle<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/mirror/", listener.local_addr().unwrap());
    let response = [
        format!("HTTP/1.1 {status}\r\nContent-Length: {length}\r\n\r\n").as_bytes(),
        body,
    ]
    .concat();
    let server = thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        let mut request = BufReader::new(&stream).lines().map(Result::unwrap);
        let first_line = request.next().unwrap();
        request.find(String::is_empty);
        stream.write_all(&response).unwrap();
        first_line
    });
    (url, server)
}

fn installed(library: &Library) -> Vec<LibraryEntry> {
    let entries = library.list().unwrap().into_iter();
    entries
        .filter(|entry| entry.origin == Origin::Installed)
        .collect()
}

/// Fetches `ap203` in vain, and gives the error and the request.
fn failure(status: &str, length: usize, body: &[u8]) -> (LibraryError, String) {
    let home = TempDir::new().unwrap();
    let (url, server) = mirror(status, length, body);
    let error = Library::new()
        .home(&home)
        .fetch("ap203", Some(&url))
        .unwrap_err();
    assert_eq!(fs::read_dir(&home).unwrap().count(), 0);
    (error, server.join().unwrap())
}

#[test]
fn asks_the_mirror_for_the_pinned_commit() {
    let (error, request) = failure("404 Not Found", 0, b"");
    assert_eq!(
        request,
        "GET /mirror/stepcode/stepcode/c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab/data/ap203/ap203.exp HTTP/1.1"
    );
    assert!(error.to_string().ends_with("status 404"), "{error}");
}

#[test]
fn refuses_another_file() {
    let text = b"SCHEMA config_control_design; END_SCHEMA;";
    let (error, _) = failure("200 OK", text.len(), text);
    assert!(matches!(error, LibraryError::Checksum { .. }), "{error}");
}

#[test]
fn refuses_a_download_that_breaks_off() {
    let (error, _) = failure("200 OK", 1000, b"SCHEMA");
    assert!(matches!(error, LibraryError::Download { .. }), "{error}");
}

#[test]
fn an_unknown_name_lists_the_known_ones() {
    let home = TempDir::new().unwrap();
    let (url, _unasked) = mirror("200 OK", 0, b"");
    let error = Library::new()
        .home(&home)
        .fetch("ap999", Some(&url))
        .unwrap_err();
    assert!(
        error.to_string().contains("ap242, ap242e1, ifc2x3"),
        "{error}"
    );
}

#[test]
fn every_pin_matches_its_published_file() {
    let Some(corpus) = common::corpus("") else {
        return;
    };
    let home = TempDir::new().unwrap();
    let library = Library::new().home(&home);
    let mut fetched = Vec::new();
    for entry in library
        .list()
        .unwrap()
        .iter()
        .filter(|entry| entry.origin == Origin::Fetchable)
    {
        let text =
            fs::read(Path::new(&corpus).join(format!("schemas/long/{}.exp", entry.name))).unwrap();
        let (url, _) = mirror("200 OK", text.len(), &text);
        fetched.push(library.fetch(&entry.name, Some(&url)).unwrap());
    }
    assert_eq!(fetched.len(), 12);
    assert_eq!(installed(&library), fetched);
}

fn with_ifc_file() -> Scratch {
    let scratch = Scratch::new();
    scratch.write(
        "a.ifc",
        part21("#1=IFCCARTESIANPOINT((0.,0.));").replace("TEST", "IFC4X1"),
    );
    scratch
}

#[test]
fn off_a_terminal_an_import_downloads_only_with_the_flag() {
    let scratch = with_ifc_file();
    for schema in [&[][..], &["--schema", "ifc4x1"]] {
        let (url, server) = mirror("404 Not Found", 0, b"");
        let import = [&["import", DB, "a.ifc", "a.ifc", "--mirror", &url], schema].concat();
        let stderr = scratch.fail(&import);
        assert_eq!(stderr.matches("--fetch").count(), 1, "{stderr}");
        assert!(
            stderr.contains("schema add FILE.exp --name ifc4x1"),
            "{stderr}"
        );

        // The server answers only once, so this shows that it has not been asked yet.
        let stderr = scratch.fail(&[&import[..], &["--fetch"]].concat());
        assert!(stderr.contains("status 404"), "{stderr}");
        assert!(server.join().unwrap().contains("IFC4x1_FINAL.exp"));
        assert!(!scratch.path(DB).exists());
    }
}

#[test]
fn an_import_goes_on_with_a_schema_that_was_installed_for_it() {
    let scratch = with_ifc_file();
    let text = "SCHEMA IFC4X1; ENTITY IfcCartesianPoint; Coordinates : LIST OF REAL; END_ENTITY; END_SCHEMA;";
    let (file, library) = (
        scratch.write("copy.exp", text),
        Library::new().home(scratch.path("home")),
    );
    let import = stepdb::Import::new(scratch.path(DB))
        .path(scratch.path("a.ifc"))
        .library(library.clone())
        .on_missing_schema(|name| library.add(&file, Some(name), None).is_ok());
    assert_eq!(import.run().unwrap().schema, "IFC4X1");
    assert_eq!(scratch.exported(), "#1=IFCCARTESIANPOINT((0.0,0.0));");
}

#[test]
fn one_command_fetches_the_schema_and_imports() {
    let Some(schema) = common::corpus("schemas/long/ifc4x1.exp") else {
        return;
    };
    let (scratch, text) = (with_ifc_file(), fs::read(schema).unwrap());
    let (url, _) = mirror("200 OK", text.len(), &text);
    scratch.run(&["import", DB, "a.ifc", "--fetch", "--mirror", &url]);
    assert_eq!(scratch.exported(), "#1=IFCCARTESIANPOINT((0.0,0.0));");
}

#[test]
fn https_goes_through_the_proxy_unless_the_host_is_exempt() {
    const TLS_HANDSHAKE: &[u8] = b"\x16\x03";
    for (exempt, first_bytes) in [
        ("", &b"CONNECT 127.0.0.1:"[..]),
        ("127.0.0.1", TLS_HANDSHAKE),
    ] {
        // It stands in for both the proxy and the mirror, which are greeted differently.
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = listener.local_addr().unwrap();
        let server = thread::spawn(move || {
            let mut received = vec![0; first_bytes.len()];
            listener
                .accept()
                .unwrap()
                .0
                .read_exact(&mut received)
                .unwrap();
            received
        });
        let scratch = Scratch::new();
        let output = scratch
            .command(&[
                "schema",
                "fetch",
                "ifc4",
                "--mirror",
                &format!("https://{address}"),
            ])
            .env("HTTPS_PROXY", format!("http://{address}"))
            .env("NO_PROXY", exempt)
            .output();
        assert_eq!(output.unwrap().status.code(), Some(1));
        assert_eq!(server.join().unwrap(), first_bytes);
    }
}
