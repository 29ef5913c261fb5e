"""The words that headers are made of."""

import re

from deadhead.model.fields import REQUEST_FIELDS, SPEED, SPEED_FACTOR, VEHICLE_FIELDS


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


# Spellings, and the word that each stands for.
_STANDARD = {
    "picking": "pick time",
    "loading time": "load time",
    "unloading time": "unload time|tip time|tipping time|offload time",
    "pickup": "pick up|picking up|pickups|pick|pu|collection|collect|abholung|recogida",
    "dropoff": "drop off|dropoffs|drop|set down",
    "origin": "orig|origen|origine|origem",
    "destination": "dest|dst|destino|ziel|arrivee",
    "source": "src",
    "target": "tgt",
    "customer": "cust|kunde|cliente",
    "restaurant": "rest",
    "start": "starts|starting|begin|begins|beginning",
    "end": "ends|ending|finish",
    "delivery": "deliver|deliv|del|lieferung|entrega|livraison",
    "lat lon": "latlong|latlng|latlon",
    "lat": "latitude|latitud|lattitude|latitudine|breitengrad",
    "lon": "longitude|longitud|longtitude|longitudine|langengrad|long|lng",
    "x y": "xy",
    "x": "easting",
    "y": "northing",
    "id": "identifier|uuid|number|num|nr|no|#|ref|reference|key|code",
    "time": "times|datetime|timestamp|date|ts|dt",
    "window": "time window|tw",
    "earliest": "not before",
    "weight": "weights|wt|mass|gewicht|poids|peso",
    "speed": "speeds|velocity|geschwindigkeit|vitesse|velocidad",
    "max": "maximum",
    "return": "returns|returning|round trip|roundtrip",
    "recharge": "re charge|recharging|charging",
    "payload": "pay load",
    "deadline": "dead line",
    "distance": "dist|length|len",
    "oneway": "one way",
    "cutoff": "cut off",
}
PHRASES = [
    (re.compile(rf"(?<!\S)(?:{spellings})(?!\S)"), word) for word, spellings in _STANDARD.items()
]

# The two ends of a trip, from the plainest words to the vaguest. The first rank with a word in a
# header decides, so "customer_pickup_lat" is a pickup.
ENDS = [
    (_set("pickup"), _set("dropoff")),
    (
        _set("origin start from source departure depart loading"),
        _set("destination end to target arrival arrive unloading"),
    ),
    (
        _set(
            "sender restaurant store shop merchant vendor shipper consignor seller supplier "
            "kitchen warehouse pharmacy"
        ),
        _set("recipient customer receiver consignee buyer client"),
    ),
    (_set(""), _set("delivery delivered shipping")),
]
PARTIES = _set("sender shipper consignor recipient customer receiver consignee buyer client name")
# These name an end only when the header has nothing else but an axis.
END_LETTERS = (_set("p o s a 1 org ori"), _set("d do e b 2 des"))

LINK_ENDS = {
    "from": _set("from origin source start tail u 1"),
    "to": _set("to destination target end head v 2"),
}

PLACE_WORDS = _set(
    "place location loc position pos point node stop station site zone address name id "
    "coordinates coordinate coords coord gps geo centroid"
)
HOME_WORDS = _set("depot base home hub garage")
CURRENT_WORDS = _set("start origin current initial")
FINAL_WORDS = _set("end destination final")
DEPOT_WORDS = HOME_WORDS | CURRENT_WORDS
CHARGER_WORDS = _set("charger recharge charge hub depot station pad dock")
LOAD_WORDS = _set(
    "request order trip ride job delivery shipment parcel package booking waybill task load "
    "rental tracking consignment cargo item freight awb mission"
)
DRIVER_WORDS = _set("courier driver rider")
VEHICLE_WORDS = DRIVER_WORDS | _set(
    "vehicle drone uav truck van bike car cab taxi robot agv unit plate "
    "callsign reg registration aircraft lorry"
)

# What may stand in brackets without being a unit.
REMARKS = _set(
    "optional required local time utc gmt hh mm ss h yyyy dd am pm iso 8601 24 yes id y n true "
    "false or wgs 84 decimal degrees max avg average"
)
FILLERS = _set("in of the at per is")
# The classes of words that the fields' declarations name.
CLASSES = {
    "<load>": LOAD_WORDS,
    "<vehicle>": VEHICLE_WORDS,
    "<when>": _set("time local utc by hhmm"),
    "<measure>": _set("avg average mean max total"),
    "<currency>": _set("usd eur gbp chf cad aud inr jpy cny"),
    "<container>": _set(
        "tote box bag crate pallet carton case bin container sample goods product batch piece"
    ),
}
# With one of these, a limit's word is no sign of a limit: "amount_due", "service_type".
OTHER_MATTERS = _set(
    "amount balance fee fare price cost charge tax payment type level class category name id "
    "status reason area zone provider rate age lat lon x y"
)
# Numbers under these describe a trip, and limit nothing.
FIGURE_WORDS = _set(
    "count total tip tips tolls surcharge extra discount pay income rating ratings score stars "
    "distance mileage odometer year month week weekday zip postcode postal floor index row "
    "unnamed sequence seq flag tract district census temperature"
)
MONEY_WORDS = _set("balance fee fare price cost tax payment rate pay wage income tip tips tolls")
LABEL_WORDS = _set(
    "id zip postcode postal index row unnamed sequence seq year month week weekday rating score"
)
# With one of these, a vehicle's figure is what it may still do: "Daily mileage", "Stops left".
ALLOWANCE_WORDS = _set("daily weekly day shift today left remaining allowed allowance quota cap")
# Whatever the cells under these look like, they are for people to read.
REMARK_WORDS = _set(
    "note notes comment comments remark remarks instruction instructions description memo"
)
# These explain digits, but not times or weights: "Mobile clinic closes", "Ext. deadline".
PHONE_WORDS = _set("phone telephone tel mobile fax contact ext")
NOTE_WORDS = REMARK_WORDS | PHONE_WORDS
# With one of these, a limit's word names another rule: "speed_factor", "range_reserve".
OTHER_RULES = _set("factor multiplier reserve buffer margin minimum volume seat seats")
RULE_WORDS = OTHER_RULES | _set("max limit must capacity earliest latest only forbidden")
# Times under these tell of something else than when a load may or must be moved.
RECORD_WORDS = _set(
    "actual created updated modified booked booking ordered placed logged completed invoice birth "
    "dob expiry expires hired tare co"
)
TRIP_WORDS = _set("travel transit drive driving duration trip ride flight total")
BREAK_WORDS = _set("break lunch pause meal")
EARLIEST_WORDS = _set("earliest from after open opens ab desde vanaf")
LATEST_WORDS = _set("latest by until till before close closes closing nlt bis hasta")

_DECLARED = " ".join(
    text
    for each in (*REQUEST_FIELDS.values(), *VEHICLE_FIELDS.values(), SPEED, SPEED_FACTOR)
    for text in (each.sure, each.likely, each.window, each.fillers)
)
KNOWN_WORDS = frozenset().union(
    *(spellings.replace("|", " ").split() for spellings in _STANDARD.values()),
    *(word.split() for word in _STANDARD),
    *(words for rank in ENDS for words in rank),
    *CLASSES.values(),
    re.findall(r"(?<![<\w])\w+", _DECLARED),
    PLACE_WORDS | DEPOT_WORDS | FINAL_WORDS | CHARGER_WORDS | FILLERS,
)
