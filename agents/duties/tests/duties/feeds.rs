//! GTFS, as folders and as zip archives.

use std::io::Write;

use ateam::input::{Input, Source};
use ateam::{Loaded, Result};

use crate::{registry, solve};

const FEED: [(&str, &str); 7] = [
    ("routes.txt", "route_id,route_short_name,route_type,route_color\nr1,1,3,not a colour\nr2,Night,3,\n"),
    (
        "stops.txt",
        "\u{feff}stop_id, stop_name,stop_lat,stop_lon\r\nA,\"Hall, north\",50,8\r\nB,Port,50.05,8\r\nM,Middle,50.02,8\r\n\r\n",
    ),
    (
        "calendar.txt",
        "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\nweek,1,1,1,1,1,0,0,20270101,20271231\nend,0,0,0,0,0,1,1,20270101,20271231\n",
    ),
    ("calendar_dates.txt", "service_id,date,exception_type\nweek,20270106,2\nend,20270106,1\n"),
    (
        "trips.txt",
        "route_id,service_id,trip_id,block_id\nr1,week,out,bus\nr1,week,back,bus\nr2,week,owl\nr1,end,shuttle,van\n",
    ),
    (
        "stop_times.txt",
        "trip_id,arrival_time,departure_time,stop_id,stop_sequence\nout,8:30:00,8:40:00,B,10\nout,,,M,9\nout,7:55:00,8:00:00,A,2\n\
         back,08:45:00,08:45:00,B,1\nback,09:15:30,09:15:30,A,2\nowl,24:50:00,24:50:00,A,1\nowl,25:20:00,25:20:00,B,2\n\
         shuttle,0:00:00,0:00:00,A,1\nshuttle,0:50:00,0:50:00,A,2\n",
    ),
    ("frequencies.txt", "trip_id,start_time,end_time,headway_secs\nshuttle,10:00:00,11:30:00,1800\n"),
];

fn zipped(folder: &str, files: &[(&str, &str)]) -> Source {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in files {
        archive.start_file(format!("{folder}{name}"), zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    Source::from_bytes("feed.zip", archive.finish().unwrap().into_inner()).unwrap()
}

fn read(source: Source, options: &[(&str, &str)]) -> Result<Loaded> {
    registry().read(&options.iter().fold(Input::new(source), |input, (name, value)| input.with(name, *value)))
}

fn table(source: Source, options: &[(&str, &str)], name: &str) -> String {
    let loaded = read(source, options).unwrap();
    assert_eq!(loaded.warnings(), [] as [&str; 0]);
    loaded.table(&solve(&loaded), name).unwrap().to_csv()
}

#[test]
fn a_day_has_the_trips_of_its_calendars_from_an_archive_or_a_folder() {
    let folder = tempfile::tempdir().unwrap();
    FEED.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    for source in [zipped("", &FEED), zipped("gtfs/", &FEED), Source::open_as(folder.path(), None, None).unwrap()] {
        let expected = "duty,trip,block,from,to,start,end,route\n1,out,bus,\"Hall, north\",Port,08:00,08:30,1\n\
            1,back,bus,Port,\"Hall, north\",08:45,09:15:30,1\n2,owl,vehicle 1,\"Hall, north\",Port,24:50,25:20,Night\n";
        assert_eq!(table(source, &[("date", "2027-01-05")], "solution"), expected);
    }
    for routes in ["Night", "r2"] {
        assert!(
            read(zipped("", &FEED), &[("date", "20270105"), ("routes", routes)])
                .unwrap()
                .describe()
                .contains("1 trip,")
        );
    }
}

#[test]
fn an_exception_brings_a_trip_with_frequencies_which_tods_names_by_its_own_id() {
    let holiday = [("date", "2027-01-06")];
    assert!(read(zipped("", &FEED), &holiday).unwrap().describe().contains("3 trips, 2 blocks"));
    let events = table(zipped("", &FEED), &holiday, "run_events");
    let header = "service_id,run_id,event_sequence,piece_id,block_id,job_type,event_type,trip_id,start_location,start_time,end_location,end_time\n";
    assert!(
        events.starts_with(header) && events.contains("end,1,20,1-1,,driver,trip,shuttle,A,10:00:00,A,10:50:00\n"),
        "{events}"
    );
    assert_eq!(crate::price(&read(zipped("", &FEED), &holiday).unwrap(), &events), Ok(840.0));
}

#[test]
fn a_fault_of_a_feed_has_its_file_and_its_line() {
    let refusal =
        |files: &[(&str, &str)], options: &[(&str, &str)]| read(zipped("", files), options).err().unwrap().to_string();
    let day = [("date", "2027-01-05")];
    assert!(refusal(&FEED, &[]).contains("If Friday 2027-01-01 is meant, with 3 trips"));
    assert!(
        refusal(&FEED, &[("date", "2028-01-05")])
            .contains("no trip runs on 2028-01-05; they run between 2027-01-01 and 2027-12-31")
    );
    assert!(refusal(&FEED, &[("routes", "1,Nihgt")]).contains("did you mean `Night`?"));
    assert!(refusal(&FEED[1..], &day).contains("has no routes.txt"));
    assert!(refusal(&FEED[..1], &[]).contains("zip archive"));
    for (old, new, expected) in [
        ("09:15:30,A", "9.15,A", "feed.zip/stop_times.txt: line 6:"),
        ("24:50:00,A", "24:50:00,Z", "line 7: stops.txt has no stop `Z`"),
        ("25:20:00", "01:20:00", "`owl` ends before it starts"),
    ] {
        let changed = FEED[5].1.replace(old, new);
        let error = refusal(&FEED.map(|file| if file == FEED[5] { (file.0, &*changed) } else { file }), &day);
        assert!(error.contains(expected), "{error}");
    }
    let bomb = "\n".repeat(60 << 20);
    assert!(refusal(&[("routes.txt", &bomb), FEED[4]], &day).contains("expands more than 200 times"));
}
