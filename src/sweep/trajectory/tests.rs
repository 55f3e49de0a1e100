use super::*;
use crate::sweep::axis::MAX_POINTS;

/// Each point as `key=value key=value`, with the keys' last words.
#[track_caller]
fn points(text: &str) -> Vec<String> {
    let (axis, _) = parse(text, &[]).unwrap_or_else(|error| panic!("{text}\n{error}"));
    let setting = |(key, value): (&String, &String)| format!("{}={value}", key.rsplit('.').next().unwrap());
    axis.rows.iter().map(|row| axis.keys.iter().zip(row).map(setting).collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn each_dialect_gives_the_same_points() {
    for text in [
        "altitude,velocity\n30500,2500\n40000,3000.5\n",
        "sep=;\r\nTime (s);Altitude (km);Speed [km/s];Mach\r\n0;30,5;2,5;8\r\n1;40;3,0005;9\r\n;;;\r\n",
        "Altitude of flight 3\nh;V\n[km];m/s\n30,5;2500\n40;3000,5\n",
        "Altitude\nMach,3\nMass,12\n\naltitude in km,velocity (m / s)\n-----,-----\n30.5,2500\n40,3000.5\n",
        "# entry\ralt_km\tspeed_m_s\r30.5\t2500\r# 35\t2700\r40\t3 000.5",
        "\"Altitude, m\",V,\n\"30,500\",2.5 km/s,\n4.00E+04,\"3,000.5\",\n",
        "\"Altitude\n(km)\",velocity\n\"30,500\",2500\n40,\"3000,5\"\n",
        "altitude (m);velocity (m/s)\n30.500;2.500\n40.000;3.000,5\n",
        "altitude (m)\tvelocity (m/s)\n30,500\t2,500\n40'000\t3,000.5\n",
        "altitude (km)\tvelocity (m/s)\n30.500\t2500.000\n40.000\t3000.500\n",
        "```csv\naltitude（km）,velocity\n30.5,2500\n40,3000.5\n```\n",
        "time,km,m/s\ntime,altitude,velocity\n0,30.5,2500\n1,40,3000.5\n",
        "# altitude,velocity\n3.05e+04,2.5e+03\n4.0e+04,3.0005e+03\n",
        "# altitude velocity\n# km m/s\n3.050e+01 2.500e+03\n4.000e+01 3.0005e+03\n",
        "Flight time (s)  Altitude (km)  Speed (m/s)\n 0  30.5  2500\n 1  40  3000.5\n",
        "#,altitude (m),velocity (m/s)\n1,30500,2500\n#2,40000,3000.5\n",
        "time,altitude,velocity\n#N/A,30500,2500\n#Coasting, then\n1,40000,3000.5\n",
        "altitude,velocity,altitude rate (m/s),velocity_x,V (V)\n30500,2500,-50,9,5\n40000,3000.5,0,9,5\n",
        "altitude,velocity,note\n30500,2500,\"first leg\nsecond line\"\n40000,3000.5,s\n",
    ] {
        assert_eq!(
            points(text),
            ["altitude=30500 velocity=2500", "altitude=40000 velocity=3000.5"],
            "{text}"
        );
    }
}

#[test]
fn a_given_state_is_kept_beside_an_altitude() {
    let mars = "time (s),altitude (km),velocity (m/s),density (kg/m3),temperature (K)\n0,30,2000,0.00098,183";
    assert_eq!(points(mars), ["altitude=30000 velocity=2000 density=0.00098 temperature=183"]);
}

#[test]
fn equal_rows_stay_points() {
    assert_eq!(points("time,mach\n0,3\n1,4\n2,3"), ["mach=3", "mach=4", "mach=3"]);
}

#[test]
fn three_decimals_are_decimals_where_no_flight_has_thousands() {
    assert_eq!(points("mach;aoa;altitude (km)\n2.500;1.250;30.500"), ["mach=2.5 aoa=1.25 altitude=30500"]);
    assert_eq!(points("mach;aoa\n2,500;1,250"), ["mach=2.5 aoa=1.25"]);
    assert_eq!(points("mach,aoa\n\"2,500\",1"), ["mach=2.5 aoa=1"]);
}

#[test]
fn angles_are_in_degrees_or_radians() {
    assert_eq!(points("alpha (deg),Sideslip (rad)\n1,-0.5"), ["aoa=1 sideslip=-28.6478897565"]);
}

#[test]
fn openrockets_export_gives_the_state_of_the_air_and_the_speed_through_it() {
    let text = "# Mach 2 shot (Up to date)\n# 2 data points written for 12 variables.\n#\n\
        # Time (s),Altitude (ft),Altitude above sea level (ft),Vertical velocity (ft/s),Total velocity (ft/s),\
        Angle of attack (°),Mach number (\u{200b}),Pressure drag coefficient (\u{200b}),Air temperature (°F),\
        Air pressure (mbar),Air density (oz/in³),Speed of sound (ft/s)\n\
        # Event LAUNCH occurred at t=0 seconds\n\
        3.1,5000,1e4,2100,2150,0.25,2.004,NaN,23,696.8,5.2e-4,1077\n\
        # Event RECOVERY_DEVICE_DEPLOYMENT occurred at t=40 seconds\n\
        41,5000,1e4,-20,21,NaN,0.02,NaN,23,696.8,5.2e-4,1077\n";
    let air = "temperature=268.15 pressure=69680";
    for separator in [",", ";", "\t", " "] {
        assert_eq!(
            points(&text.replace(',', separator)),
            [
                format!("altitude=3048 aoa=0.25 mach=2.004 {air}"),
                format!("altitude=3048 aoa=NaN mach=0.02 {air}")
            ]
        );
    }
    assert_eq!(points("# Altitude (m),Total velocity (m/s)\n3000,900"), ["altitude=3000 velocity=900"]);
}

#[test]
fn an_option_wins_over_a_column() {
    let (axis, unused) = parse("mach,Angle of attack (°)\n3,NaN", &["aoa"]).unwrap();
    assert_eq!([axis.keys, axis.rows.concat(), unused], [["mach"], ["3"], ["Angle of attack (°)"]]);
}

#[test]
fn faults_are_named_and_placed() {
    for (text, fault) in [
        ("", "is empty"),
        ("30,2500", "no column"),
        ("altitude,velocity", "0 points"),
        ("altitude (bar),velocity\n1,2", "unknown unit"),
        ("altitude (km),velocity\nft,m/s\n1,2", "unknown unit"),
        ("s,furlong\ntime,altitude\n1,2", "line 2: the heading \"altitude furlong\" has a wrong"),
        ("altitude AGL (m),velocity\n1,2", "whether the column \"altitude AGL (m)\" is the altitude"),
        ("altitude,velocity_x,velocity_y\n1,2,3", "is the velocity"),
        ("mach,pressure,density\n3,1000,0.01", "no temperature"),
        ("altitude,velocity\n\n30,5,2500", "line 3"),
        ("altitude velocity\n30 500 2500", "line 2: the values do not match"),
        ("altitude,velocity\n30 K,2500", "not a number"),
        ("altitude,velocity\n30 5,2500", "not a number"),
        ("altitude,velocity\n30", "`freestream.velocity` is \"\""),
        ("altitude,velocity\n30500,900\n#N/A,850\n25000,800", "line 3: `freestream.altitude` is \"#N/A\""),
        ("altitude,velocity\n30500,900\n#####,#####", "line 3"),
        (
            "altitude\tvelocity\n30,500\t900",
            "line 2: `freestream.altitude` is \"30,500\", which is ambiguous",
        ),
        ("altitude;velocity\n30.500;900", "ambiguous"),
        ("mach,note\n3,\"a\nb\"\n4,\"open\n5,x\n", "line 4: a quote opens here"),
        ("speed,velocity\n1,2", "two columns"),
    ] {
        let error = parse(text, &[]).unwrap_err().to_string();
        assert!(error.contains(fault), "{text}: {error}");
    }
}

#[test]
fn reading_stops_at_the_first_row_too_many() {
    let text = format!("mach,aoa\n{}1,2,3\n", "3,0\n".repeat(MAX_POINTS + 1));
    assert!(parse(&text, &[]).unwrap_err().cause.contains("more than 100000 points"));
}
