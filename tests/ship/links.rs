use std::io::Write;
use std::net::{Shutdown, TcpListener, TcpStream, UdpSocket};

use tempfile::tempdir;

use crate::common::{navtex, run};
use crate::rig::{Lines, PATIENCE, Plotter, Rig, hear, ids, listen, nrx_ids, sentence, wait_until};

const ANY_PORT: &str = "127.0.0.1:0";

fn udp_socket() -> UdpSocket {
    let socket = UdpSocket::bind(ANY_PORT).unwrap();
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    socket
}

fn datagram(socket: &UdpSocket) -> (String, std::net::SocketAddr) {
    let mut bytes = [0; 200];
    let (length, sender) = socket.recv_from(&mut bytes).unwrap();
    (String::from_utf8(bytes[..length].to_vec()).unwrap(), sender)
}

#[test]
fn several_links_carry_a_message_at_once() {
    let (home, udp, server) = (
        tempdir().unwrap(),
        udp_socket(),
        TcpListener::bind(ANY_PORT).unwrap(),
    );
    let to_udp = format!("udp://{}", udp.local_addr().unwrap().port());
    let to_server = format!("tcp-connect://{}", server.local_addr().unwrap());
    let options = [
        "--nmea", "tcp://0", "--nmea", &to_udp, "--zczc", &to_server, "--format", "nmea",
    ];
    let mut rig = Rig::start(home.path(), &options);
    let address = rig.address("NMEA on tcp://127.0.0.1:");
    let mut plotters = [Plotter::connect(&address), Plotter::connect(&address)];
    plotters[1].stream.shutdown(Shutdown::Write).unwrap();
    let mut signal_k = Lines::of(server.accept().unwrap().0);

    rig.send(&[("EA01", "BUOY, LIT\nOK")]);
    let (out, _) = rig.finish();
    assert!(
        out.starts_with("$CRNRX,001,001,00,EA01,2,")
            && out.contains(",A,BUOY^2C LIT^0D^0AOK^0D^0A*"),
        "{out}"
    );
    assert_eq!(datagram(&udp).0, out);
    for plotter in &mut plotters {
        assert_eq!(plotter.lines.expect("NRX"), out);
    }
    assert_eq!(
        signal_k.all(),
        "ZCZC EA01\r\nBUOY, LIT\r\nOK\r\nNNNN\r\n\r\n"
    );
}

#[test]
fn an_alarm_reaches_every_client_and_only_its_own_ack_ends_it() {
    let home = tempdir().unwrap();
    let mut rig = Rig::start(home.path(), &["--nmea", "tcp://0"]);
    let address = rig.address("NMEA on tcp");
    let mut early = Plotter::connect(&address);
    rig.send(&[("ED01", "MAN OVERBOARD")]);
    early
        .lines
        .expect(",003,A,V,NAVTEX: Search and rescue information*");
    let mut late = Plotter::on(TcpStream::connect(&address).unwrap());
    late.lines.expect(",003,A,V,");

    late.say("INACK,001");
    late.stream
        .write_all(b"$INACK,003*00\r\n\xff\xfe\0\n")
        .unwrap();
    late.stream
        .write_all(&[vec![b'x'; 100_000], sentence("INACK,003").into()].concat())
        .unwrap();
    late.masks();
    run(navtex(home.path()).arg("alarms"), 0);

    late.say("INACK,003");
    early.lines.expect(",003,V,A,");
    run(navtex(home.path()).arg("alarms"), 1);
}

#[test]
fn a_form_posted_by_a_browser_acknowledges_nothing() {
    let home = tempdir().unwrap();
    let mut rig = Rig::start(home.path(), &["--nmea", "tcp://0", "--test-alarm"]);
    let mut browser = Plotter::on(TcpStream::connect(rig.address("NMEA on tcp")).unwrap());
    browser.lines.expect(",003,A,V,NAVTEX: Test of the alarm*");
    browser
        .stream
        .write_all(format!("POST / HTTP/1.1\r\n\r\n{}", sentence("INACK,003")).as_bytes())
        .unwrap();
    browser.lines.all();
    run(navtex(home.path()).arg("alarms"), 0);
}

#[test]
fn udp_takes_requests_at_a_port_of_its_own_and_as_replies() {
    let (home, plotter) = (tempdir().unwrap(), udp_socket());
    let out = format!("udp://{}", plotter.local_addr().unwrap());
    let mut rig = Rig::start(
        home.path(),
        &["--nmea", &out, "--nmea", "udp-listen://0", "--test-alarm"],
    );
    let (asker, address) = (udp_socket(), rig.address("NMEA on udp-listen://127.0.0.1:"));
    asker
        .send_to(sentence("INCRQ,NRM").as_bytes(), address)
        .unwrap();
    assert_eq!(
        datagram(&asker).0,
        sentence("CRNRM,1,1,03FFFFFF,03FFFFFF,R")
    );

    let (alarm, receiver) = datagram(&plotter);
    assert!(alarm.contains(",003,A,V,"), "{alarm}");
    plotter.send_to(b"$INACK,003*51", receiver).unwrap();
    rig.remarks.expect("acknowledged");
}

#[test]
fn a_mask_governs_its_own_output_and_survives_a_restart() {
    let (home, options) = (
        tempdir().unwrap(),
        ["--nmea", "tcp://0", "--skip-station", "Z"],
    );
    let mut rig = Rig::start(home.path(), &options);
    let mut plotter = Plotter::connect(&rig.address("NMEA on tcp"));
    plotter.say("INNRM,3,2,00000010,00000000,C");
    plotter.say("INNRM,2,2,00000400,03FFFFFF,C");
    plotter.masks();
    drop(rig);

    let mut rig = Rig::start(home.path(), &options);
    let mut plotter = Plotter::connect(&rig.address("NMEA on tcp"));
    let masks = plotter.masks();
    assert!(
        masks.contains(&sentence("CRNRM,3,2,00000010,0000080B,R")),
        "{masks:?}"
    );
    assert!(
        masks.contains(&sentence("CRNRM,3,1,01FFFFFF,03FFFFFF,R")),
        "{masks:?}"
    );
    rig.send(&[
        ("EA01", "BUOY"),
        ("EE02", "WEST 4"),
        ("KE03", "EAST 5"),
        ("TD04", "HELP"),
    ]);
    let (out, _) = rig.finish();
    let sentences = plotter.lines.all();
    assert_eq!(
        (nrx_ids(&sentences), ids(&out)),
        (vec!["EA01"], vec!["KE03"])
    );
    assert!(
        sentences.contains(",003,A,V,"),
        "no mask silences an alarm: {sentences}"
    );
}

#[test]
fn stored_messages_go_to_the_one_who_asks() {
    let home = tempdir().unwrap();
    hear(
        home.path(),
        &[],
        &[
            ("EA01", "BUOY"),
            ("KA02", "WRECK"),
            ("EE03", "WEST 4"),
            ("EA04", "RIG"),
        ],
    );
    let mut rig = Rig::start(home.path(), &["--nmea", "tcp://0"]);
    let address = rig.address("NMEA on tcp");
    let (mut asker, mut other) = (Plotter::connect(&address), Plotter::connect(&address));
    asker.say("INNRM,0,1,03FFFFFF,03FFFFFF,C");
    asker.say("INNRM,0,2,00000000,03FFFFFF,C");
    asker.say("INNRM,0,2,00000010,00000001,C");
    asker.masks();
    other.masks();
    assert_eq!(nrx_ids(&asker.lines.seen), ["EA01", "EA04"]);
    assert!(nrx_ids(&other.lines.seen).is_empty());
}

#[test]
fn a_fix_takes_the_place_of_the_position_given() {
    let home = tempdir().unwrap();
    let mut rig = Rig::start(
        home.path(),
        &[
            "--nmea",
            "tcp://0",
            "--format",
            "json",
            "--position",
            "50.7,-1.3",
        ],
    );
    let mut gps = Plotter::connect(&rig.address("NMEA on tcp"));
    rig.send(&[("EA01", "BUOY")]);
    assert!(
        rig.out
            .expect("EA01")
            .contains(r#""name":"Niton, United Kingdom""#)
    );
    gps.say("GPRMC,120000,A,3240.00,N,07940.00,W,5.0,90.0,010326,,,A");
    gps.masks();
    rig.send(&[("EA02", "WRECK")]);
    assert!(
        rig.out
            .expect("EA02")
            .contains(r#""name":"Charleston, United States""#)
    );
}

#[test]
fn a_stalled_client_holds_up_nobody() {
    let home = tempdir().unwrap();
    let mut rig = Rig::start(home.path(), &["--nmea", "tcp://0"]);
    let address = rig.address("NMEA on tcp");
    let (mut stalled, mut plotter) = (
        TcpStream::connect(&address).unwrap(),
        Plotter::connect(&address),
    );
    // The answers, which it never reads, are more than the system's buffers hold.
    stalled
        .write_all(sentence("INCRQ,NRM").repeat(30_000).as_bytes())
        .unwrap();
    rig.remarks.expect("is not keeping up");
    rig.send(&[("ED01", "MAN OVERBOARD")]);
    plotter.lines.expect(",003,A,V,");
    plotter.lines.expect(",ED01,");
    rig.out.expect("NNNN");
}

#[test]
fn clients_that_have_gone_leave_room_for_others() {
    let home = tempdir().unwrap();
    let mut rig = Rig::start(home.path(), &["--nmea", "tcp://0", "--test-alarm"]);
    let address = rig.address("NMEA on tcp");
    let is_greeted = || {
        let mut client = TcpStream::connect(&address).unwrap();
        client.set_read_timeout(Some(PATIENCE)).unwrap();
        matches!(std::io::Read::read(&mut client, &mut [0; 200]), Ok(1..))
    };
    for _ in 0..50 {
        wait_until("room for a client", is_greeted);
    }
}

#[test]
fn a_server_that_hangs_up_is_called_again() {
    let (home, server) = (tempdir().unwrap(), TcpListener::bind(ANY_PORT).unwrap());
    let mut rig = Rig::start(
        home.path(),
        &[
            "--nmea",
            &format!("tcp-connect://{}", server.local_addr().unwrap()),
        ],
    );
    drop(server.accept().unwrap());
    rig.remarks.expect("lost tcp-connect://");
    rig.send(&[("EA01", "BUOY")]);
    Lines::of(server.accept().unwrap().0).expect(",EA01,");
}

#[test]
fn a_port_that_is_taken_is_an_error() {
    let (home, taken) = (tempdir().unwrap(), TcpListener::bind(ANY_PORT).unwrap());
    let link = format!("tcp://{}", taken.local_addr().unwrap());
    let (_, error) = run(&mut listen(home.path(), &["--zczc", &link]), 2);
    assert!(error.contains(&format!("cannot open {link}")), "{error}");
}
