//! Tables of trips as people save them, and the blocks that are built for them.

use ateam::{Instance, Rng};
use ateam_duties::Duties;
use rand::{Rng as _, SeedableRng};

use crate::{input, price, registry};

const CLEAN: &str = "trip,block,from,to,start,end\na,1,X,Y,22:00,23:10\nb,1,Y,X,23:40,24:20\n";
const PLAN: &str = "duty,trip\nd,a\nd,b\n";
const RULES: (&str, &str) = ("rules", "[pay]\nwork = 1\n");

#[test]
fn other_ways_to_write_a_timetable_pose_the_same_question() {
    for trips in [
        CLEAN,
        "Night buses\n\nTrip ID;Vehicle;Origin;Destination;Departure;Arrival;Route;Direction\na;1;X;Y;22:00:00;23:10:00;5;0\nb;1;Y;X;23:40:00;24:20:00;5;1\n",
        "trip,start,end,departure,arrival\na,X,Y,10:00 PM,11:10 PM\nb,Y,X,11:40 PM,12:20 AM\n",
        "trip,from,to,start,end\nb,Y,X,2027-01-04 23:40,2027-01-05 00:20\na,X,Y,2027-01-04 22:00,2027-01-04 23:10\n",
        ",trip,block,from,to,start_min,end_min\n0,a,1,X,Y,1320,1390\n1,b,,Y,X,1420,1460\n",
    ] {
        let loaded =
            registry().read(&input(trips, &[RULES, ("strict", "")])).unwrap_or_else(|error| panic!("{error}\n{trips}"));
        assert_eq!(price(&loaded, PLAN), Ok(140.0), "{trips}");
    }
}

#[test]
fn what_is_unclear_is_asked_and_what_is_wrong_is_placed() {
    let more = |heading: &str, first: &str, second: &str| {
        format!("trip,block,from,to,start,end,{heading}\na,1,X,Y,7:00,8:00,{first}\nb,1,Y,X,8:00,9:00,{second}\n")
    };
    let cases = [
        ("trip,from,to,start,end\na,X,Y,700,745\n".to_owned(), "--assume hhmm"),
        (
            "trip,from,to,start,end\na,X,Y,23:40,0:20\nb,Y,X,0:30,1:00\nc,X,Y,6:00,7:00\n".to_owned(),
            "times before 06:00 are after midnight",
        ),
        (CLEAN.replace("23:10", "21:10"), "line 2: this trip ends at 21:10, before it starts at 22:00"),
        (CLEAN.replace("23:40", "23.4O"), "line 3: `start` is `23.4O`, which is no time"),
        (CLEAN.replace("b,1", "a,1"), "line 3: the trip `a` is also on line 2"),
        (CLEAN.replace("b,1,Y", "b,1,y"), "`Y` and `y` look alike, among the stops"),
        (CLEAN.replace(",to,", ",via,"), "no column holds the stops where trips end"),
        (more("status", "active", "cancelled"), "`status` reads like a state"),
        (more("day", "Mon", "Sat"), "planned for one day"),
        ("trip,block,from,to,start,end\n".to_owned(), "there are no trips"),
    ];
    for (trips, expected) in cases {
        let error = registry().read(&input(&trips, &[RULES])).err().unwrap_or_else(|| panic!("{trips}")).to_string();
        assert!(error.contains(expected), "{error}");
    }
    let error =
        registry().read(&input(CLEAN, &[RULES, ("transfers", "from,to,time\nX,X,300\n")])).err().unwrap().to_string();
    assert!(error.contains("--assume seconds"), "{error}");
    for misspelt in [("stops", "stop,sign_on\nX,5\nWhy,10\n"), ("transfers", "from,to,minutes\nX,X,5\nWhy,Why,5\n")] {
        let error = registry().read(&input(CLEAN, &[RULES, misspelt])).err().unwrap().to_string();
        assert!(error.contains("line 3: the timetable has no stop `Why`, and its `Y` has no such row"), "{error}");
    }
}

#[test]
fn transfers_follow_from_coordinates_and_a_vehicle_takes_its_driver_along() {
    // The stops are 11.1 km apart, which is 34 minutes at 20 km/h.
    let stops = ("stops", "stop,lat,lon\nX,50,8\nY,50.1,8\n");
    let rules = ("rules", "[pay]\nride = 1\n");
    let cost = |block: &str, start: &str| {
        let trips = format!("trip,block,from,to,start,end\na,1,X,Y,7:00,8:00\nb,{block},X,Y,{start},10:00\n");
        price(&registry().read(&input(&trips, &[stops, rules])).unwrap(), PLAN)
    };
    assert_eq!([cost("2", "8:34"), cost("1", "8:20")], [Ok(34.0), Ok(20.0)]);
    assert!(cost("2", "8:33").unwrap_err().contains("the transfer from `Y` to `X` takes 34 min, and there is 33 min"));
}

#[test]
fn blocks_take_the_fewest_vehicles() {
    fn fewest(follows: &dyn Fn(usize, usize) -> bool, lasts: &mut Vec<usize>, trip: usize, count: usize) -> usize {
        if trip == count {
            return lasts.len();
        }
        let mut best = fewest(follows, &mut [&lasts[..], &[trip]].concat(), trip + 1, count);
        for vehicle in 0..lasts.len() {
            let last = std::mem::replace(&mut lasts[vehicle], trip);
            if follows(last, trip) {
                best = best.min(fewest(follows, lasts, trip + 1, count));
            }
            lasts[vehicle] = last;
        }
        best
    }
    for seed in 0..300 {
        let rng = &mut Rng::seed_from_u64(seed);
        let ways: [[Option<u32>; 4]; 4] =
            std::array::from_fn(|_| std::array::from_fn(|_| rng.random_bool(0.6).then(|| rng.random_range(0..60))));
        let trips: Vec<(usize, usize, u32, u32)> = (0..9)
            .map(|trip| {
                (rng.random_range(0..4), rng.random_range(0..4), 20 * trip, 20 * trip + rng.random_range(5..50))
            })
            .collect();
        let follows = |a: usize, b: usize| {
            (if trips[a].1 == trips[b].0 { Some(0) } else { ways[trips[a].1][trips[b].0] })
                .is_some_and(|time| trips[a].3 + time <= trips[b].2)
        };
        let table =
            String::from_iter(trips.iter().map(|(from, to, start, end)| format!("{from},{to},{start},{end}\n")));
        let is_served = |stop: usize| trips.iter().any(|trip| trip.0 == stop || trip.1 == stop);
        let pairs = (0..16).map(|pair| (pair / 4, pair % 4)).filter(|&(from, to)| is_served(from) && is_served(to));
        let transfers =
            String::from_iter(pairs.filter_map(|(from, to)| Some(format!("{from},{to},{}\n", ways[from][to]?))));
        let duties = Duties::read(&input(
            &format!("from,to,start (min),end (min)\n{table}"),
            &[("transfers", &format!("from,to,minutes\n{transfers}"))],
        ))
        .unwrap();
        assert!(
            duties.describe().contains(&format!(" {} block", fewest(&follows, &mut Vec::new(), 0, 9))),
            "seed {seed}"
        );
    }
}
