//! What the rules mean, against a judge that shares no code with the product, and against sums worked out on paper.

use ateam::Rng;
use ateam::input::Source;
use rand::{Rng as _, SeedableRng};

use crate::{input, price, registry, solve};

/// A trip's block, its two stops, and its two times in minutes.
type Trip = (i32, [usize; 2], [i32; 2]);

const SIGN_ON: [i32; 2] = [15, 0];
const SIGN_OFF: [i32; 2] = [10, 0];
const TRANSFERS: [[i32; 2]; 2] = [[10, 25], [20, 10]];

/// The cost of one duty under the Austrian agreement, in the steps of its authors' statement.
fn austrian(trips: &[Trip]) -> Option<i32> {
    let (first, last) = (trips[0], trips[trips.len() - 1]);
    let (on, off) = (first.2[0] - SIGN_ON[first.1[0]], last.2[1] + SIGN_OFF[last.1[1]]);
    let (mut stint, mut twenties, mut fifteens) = (first.2[1] - first.2[0], 0, 0);
    let (mut rests, mut splits, mut extras, mut has_early_rest) = (Vec::new(), 0, 0, false);
    for (a, b) in trips.iter().zip(&trips[1..]) {
        let (gap, transfer) = (b.2[0] - a.2[1], TRANSFERS[a.1[1]][b.1[0]]);
        let ride = if a.1[1] == b.1[0] { 0 } else { transfer };
        (twenties, fifteens) = (twenties + i32::from(gap >= 20), fifteens + i32::from(gap >= 15));
        if gap >= 30 || twenties == 2 || fifteens == 3 {
            (stint, twenties, fifteens) = (0, 0, 0);
        }
        stint += b.2[1] - b.2[0];
        if stint > 240 || (a.0 != b.0 || ride > 0) && gap < transfer {
            return None;
        }
        extras += ride + if a.0 == b.0 { 0 } else { 30 };
        match gap - ride {
            free @ 180.. => (splits, extras) = (splits + free, extras + 180),
            free @ 15.. => {
                rests.push([a.2[1], a.2[1] + free]);
                has_early_rest |= a.2[1] <= on + 360 + splits;
            }
            _ => {}
        }
    }
    let within =
        |margin: i32| rests.iter().map(move |rest: &[i32; 2]| rest[1].min(off - margin) - rest[0].max(on + margin));
    let is_rested = has_early_rest && within(0).any(|length| length >= 30);
    let cap = if within(180).any(|length| length >= 30) { 90 } else { 60 };
    let work =
        off - on - splits - if is_rested { within(120).filter(|&part| part >= 15).sum::<i32>().min(cap) } else { 0 };
    let driving: i32 = trips.iter().map(|trip| trip.2[1] - trip.2[0]).sum();
    let has_breaks = (work < 360 || is_rested) && (work <= 540 || within(0).sum::<i32>() >= 45);
    (driving <= 540 && off - on <= 840 && work <= 600 && has_breaks).then_some(2 * work.max(390) + off - on + extras)
}

#[test]
fn austria_prices_and_refuses_duties_as_the_agreement_does() {
    let (registry, rng, mut legal) = (registry(), &mut Rng::seed_from_u64(1), 0);
    let files = [
        ("transfers", "from,to,minutes\n0,0,10\n0,1,25\n1,0,20\n1,1,10\n"),
        ("stops", "stop,sign_on,sign_off\n0,15,10\n1,0,0\n"),
        ("rules", "austria"),
    ];
    for _ in 0..3000 {
        let (mut trips, mut time, mut stop, mut block) = (Vec::<Trip>::new(), 300, 0, 0);
        for _ in 0..rng.random_range(1..=9) {
            let (end, to) = (time + 5 * rng.random_range(6..=18), rng.random_range(0..2));
            trips.push((block, [stop, to], [time, end]));
            time = end
                + [5, 10, 14, 15, 19, 20, 29, 30, 35, 45, 55, 70, 179, 180, 205]
                    [rng.random_range(0..15).min(rng.random_range(0..30))];
            (stop, block) =
                (if rng.random_ratio(1, 12) { 1 - to } else { to }, block + i32::from(rng.random_ratio(1, 5)));
        }
        let row = |(number, (block, [from, to], [start, end])): (usize, &Trip)| {
            format!("{number},{block},{from},{to},{start},{end}\n")
        };
        let table = format!(
            "trip,block,from,to,start (min),end (min)\n{}",
            String::from_iter(trips.iter().enumerate().map(row))
        );
        let plan = format!("duty,trip\n{}", String::from_iter((0..trips.len()).map(|trip| format!("d,{trip}\n"))));
        let priced = price(&registry.read(&input(&table, &files)).unwrap(), &plan);
        assert_eq!(priced.clone().ok(), austrian(&trips).map(f64::from), "{priced:?}\n{table}");
        legal += usize::from(priced.is_ok());
    }
    assert!((1000..2500).contains(&legal), "{legal}");
}

/// Three trips with a gap of 20 minutes at the port, and one of three hours in town.
const DAY: &str =
    "trip,block,from,to,start,end\na,1,town,port,6:00,8:00\nb,1,port,town,8:20,10:20\nc,2,town,port,13:20,15:20\n";
const WAYS: &str = "from,to,minutes\ntown,town,5\nyard,town,15\nport,yard,40\n";

#[test]
fn each_word_of_the_rules_has_its_effect() {
    let split = "[gaps]\nsplit = 120\n";
    let cases: [(&str, &str, Result<f64, &str>); 20] = [
        ("", "", Ok(560.0)),
        (split, "", Ok(380.0)),
        (split, "guarantee = '7:00'\nsplit = 7\nchange = 3\nduty = 100", Ok(530.0)),
        ("", "overtime = 0.5\novertime_after = 480\nspread = 0.1", Ok(656.0)),
        ("[unpaid]\nmost = 300\nmargin = 130\nleast = 15\n", "", Ok(390.0)),
        ("[[depot]]\nstop = 'yard'\n", "", Ok(615.0)),
        ("[[depot]]\nstop = 'town'\n", "", Err("no transfer from a depot")),
        ("[[depot]]\nstop = 'yard'\nmost = 0\n", "", Err("at most 0 duties may be from `yard`, and 1 of 1 are")),
        ("[limits]\nspread = '9:19'\n", "", Err("its spread is 9 h 20 min, above the limit of 9 h 19 min")),
        ("[limits]\ndriving = 359\n", "", Err("its driving is 6 h")),
        ("[limits]\nspells = 1\n", "", Err("it has 2 spells")),
        ("[stint]\nmost = 250\nends_at = [{ gap = 30 }]\n", "", Ok(560.0)),
        ("[stint]\nmost = 250\ncounts = 'time'\nends_at = [{ gap = 30 }]\n", "", Err("longest stint is 4 h 20 min")),
        ("[[break]]\nname = 'tea'\nat = ['port']\nlength = 20\nbegins_from = 120\n", "", Ok(560.0)),
        (
            "[[break]]\nname = 'tea'\nat = ['port']\nlength = 21\n",
            "",
            Err("needs the break `tea`: a rest of 21 min, at port"),
        ),
        ("[gaps]\nsplit = 120\n[[break]]\nname = 'meal'\nlength = 30\n", "", Err("`meal`")),
        ("[gaps]\nsplit = 120\n[[break]]\nname = 'meal'\nlength = 30\nsplits_count = true\n", "", Ok(380.0)),
        ("[[kind]]\nname = 'late'\nstarts_from = '6:01'\n", "", Err("of no kind")),
        ("[[kind]]\nname = 'short'\nwork = 500\n[[kind]]\nname = 'long'\n", "", Err("its work is 9 h 20 min")),
        (
            "[[kind]]\nname = 'early'\nends_by = '16:00'\nmost_share = 0.5\n[[kind]]\nname = 'late'\n",
            "",
            Err("at most 50% of the duties"),
        ),
    ];
    for (rules, pay, expected) in cases {
        let rules = format!("{rules}[pay]\nwork = 1\n{pay}\n");
        let priced = price(
            &registry().read(&input(DAY, &[("rules", &rules), ("transfers", WAYS)])).unwrap(),
            "duty,trip\n1,c\n1,a\n1,b\n",
        );
        match (&priced, expected) {
            (Err(fault), Err(part)) => assert!(fault.contains(part), "{fault}"),
            _ => assert_eq!(priced.ok(), expected.ok(), "{rules}"),
        }
    }
}

#[test]
fn a_wrong_file_of_rules_is_explained_at_its_line() {
    let cases = [
        ("[limits]\nsprad = 600\n", "line 4: unknown key `sprad`; did you mean `spread`?"),
        ("[limits]\nspread = 13\n", "line 4: `spread` is only 13 min"),
        ("[limits]\nwork = '9.30'\n", "line 4: invalid value: string \"9.30\", expected minutes"),
        ("[break]\nname = 'meal'\n", "line 3: this is one of a list"),
        ("[[break]]\nlength = 30\n", "line 3: this table needs the key `name`"),
        (
            "[[break]]\nname = 'meal'\n[unpaid]\nmost = 60\nneeds = ['mael']\n",
            "line 7: unknown break `mael`; did you mean `meal`?",
        ),
        ("[[kind]]\nname = 'a'\n[[kind]]\nname = 'b'\nmost_share = 30\n", "line 7: `most_share` is a fraction"),
        ("[[kind]]\nname = 'split'\nsplits = 1\n", "line 5: no duty has a split"),
        ("overtime = 0.5\n", "line 3: `overtime` needs `overtime_after`"),
        ("split = nan\n", "line 3: `split` is a cost from 0"),
        ("[[depot]]\nstop = 'tonw'\n", "unknown stop `tonw`; did you mean `town`?"),
    ];
    for (rules, expected) in cases {
        let error =
            registry().read(&input(DAY, &[("rules", &format!("[pay]\nwork = 1\n{rules}"))])).err().unwrap().to_string();
        assert!(error.starts_with("rules: ") && error.contains(expected), "{error}");
    }
}

#[test]
fn a_trip_that_no_duty_holds_is_named_with_its_rule() {
    let rules = "[limits]\ndriving = 200\n[[depot]]\nstop = 'yard'\n[pay]\nwork = 1\n";
    let trips = "trip,block,from,to,start,end\nout,1,town,farm,6:00,7:00\nback,1,farm,port,7:00,8:00\nlong,2,town,port,9:00,13:00\nlost,3,hill,hill,9:00,10:00\n";
    let reason =
        solve(&registry().read(&input(trips, &[("rules", rules), ("transfers", WAYS)])).unwrap()).reason.unwrap();
    assert!(reason.contains("`long` (it takes 4 h, above the limit of 3 h 20 min on driving)"), "{reason}");
    assert!(reason.contains("`lost` (no other trip helps") && !reason.contains("`out`"), "{reason}");

    let loaded = registry()
        .read(&input(trips, &[("rules", &format!("{rules}trip_left_out = 1000\n")), ("transfers", WAYS)]))
        .unwrap();
    let outcome = solve(&loaded);
    assert_eq!(outcome.objective, Some(2175.0));
    let left_out = loaded.table(&outcome, "left_out").unwrap().to_csv();
    assert!(
        left_out.lines().count() == 3 && left_out.contains("on driving") && left_out.contains("from a depot"),
        "{left_out}"
    );
    let events = loaded.table(&outcome, "events").unwrap().to_csv();
    let doings: Vec<String> =
        events.lines().skip(1).map(|line| line.split(',').skip(1).take(3).collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(
        doings,
        [
            "sign on 05:45 05:45",
            "ride 05:45 06:00",
            "trip 06:00 07:00",
            "trip 07:00 08:00",
            "ride 08:00 08:40",
            "sign off 08:40 08:40"
        ]
    );
    for table in ["solution", "events", "run_events"] {
        let saved = Source::from_text("plan.csv", loaded.table(&outcome, table).unwrap().to_csv());
        assert_eq!(loaded.baseline(&saved).unwrap().objective, outcome.objective, "{table}");
    }
}
