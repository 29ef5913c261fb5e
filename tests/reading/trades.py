# ruff: noqa: RUF001
"""Made-up, model-written sheets of many trades, in the words that each might use.

`limits` are the headers that a plan must obey or speak of, and `harmless` those that deserve no
warning. `columns` names only what no plan can be made without.
"""

from typing import NamedTuple


class Sheet(NamedTuple):
    requests: str
    fleet: str
    limits: str
    harmless: str
    columns: dict[str, str] | None = None
    distances: str | None = None


_ENDS = "pickup_lat,pickup_lon,dropoff_lat,dropoff_lon"
_TRIP = "48.1,11.5,48.2,11.6"

SHEETS = {
    "Krankenfahrten": Sheet(
        "Fahrt-Nr.;Patient;Abholung Lat;Abholung Lon;Ziel Lat;Ziel Lon;Abholung ab;Termin;"
        "Rollstuhl;Telefon;Bemerkung\n"
        "F1;P. A;48,137;11,575;48,110;11,470;07:15 Uhr;08:00 Uhr;ja;089 5550101;2. Stock\n"
        "F2;P. B;48,160;11,590;48,110;11,470;08.30;09.15;nein;089 5550102;\n"
        "F3;P. C;48,120;11,600;48,170;11,580;10:00 Uhr;10:45 Uhr;nein;089 5550103;klingeln\n",
        "Wagen;Lat;Lon;Tempo;Dienstbeginn;Dienstende;Pause (Min.)\n"
        "W1;48,14;11,56;30;06:30;15:00;30\nW2;48,15;11,58;30;09:00;17:30;30\n",
        "Abholung ab|Termin|Dienstbeginn|Dienstende|Pause (Min.)",
        "Patient|Telefon|Bemerkung",
        {"speed": "Tempo"},
    ),
    "coursiers": Sheet(
        "Course;Départ lat;Départ lon;Arrivée lat;Arrivée lon;Créneau;Poids du colis;Tél.\n"
        "C1;48,857;2,352;48,873;2,295;9h-11h;4,5;06 39 98 00 01\n"
        "C2;48,846;2,337;48,886;2,343;14h30 à 16h;12;06 39 98 00 02\n",
        "Vélo;Latitude;Longitude;Vitesse;Charge utile;Autonomie;Horaires\n"
        "V1;48,86;2,34;18;60;45;8h-17h\nV2;48,87;2,33;16;100;35;10h-19h\n",
        "Créneau|Poids du colis|Charge utile|Autonomie|Horaires",
        "Tél.",
    ),
    "camiones": Sheet(
        "Viaje,Origen lat,Origen lon,Destino lat,Destino lon,Fecha de carga,Hora de carga,"
        "Fecha límite,Toneladas,Observaciones\n"
        "V1,40.416,-3.703,39.470,-0.376,15/03/2027,08:00,16/03/2027,22,Llamar antes\n"
        "V2,39.470,-0.376,41.387,2.169,16/03/2027,14:00,17/03/2027,18.5,\n",
        "Matrícula,Lat,Lon,Velocidad,Carga máx. (t),Disponible desde\n"
        "0001AAA,40.40,-3.70,70,24,15/03/2027 06:00\n",
        "Fecha de carga|Hora de carga|Fecha límite|Toneladas|Carga máx. (t)|Disponible desde",
        "Observaciones",
    ),
    "ready-mix": Sheet(
        "Ticket,Plant lat,Plant lng,Job lat,Job lng,Batch at,On site NLT,Pour mins,Cu yd,Foreman\n"
        "7001,33.448,-112.074,33.509,-111.899,5:30a,6:30a,25,9.5,(602) 555-0101\n"
        "7002,33.448,-112.074,33.307,-111.841,7:00a,8:15a,40,10,(602) 555-0102\n",
        "Mixer,Yard lat,Yard lng,MPH,Drum (cu yd),Clock in,HOS left (h)\n"
        "M1,33.45,-112.07,35,10,5:00 AM,11\nM2,33.45,-112.07,35,9,6:00 AM,8\n",
        "Batch at|On site NLT|Pour mins|Cu yd|Drum (cu yd)|Clock in|HOS left (h)",
        "Foreman",
        {"pickup_lat": "Plant lat", "pickup_lon": "Plant lng"},
    ),
    "haisou": Sheet(
        "伝票番号,集荷緯度,集荷経度,配達緯度,配達経度,配達時間帯,集荷時刻,重量,備考\n"
        "A1,35.681,139.767,35.658,139.701,14時～16時,9時30分,12,置き配\n"
        "A2,35.690,139.700,35.710,139.810,18:00～20:00,13時,3.5,\n",
        "車両,緯度,経度,速度,最大積載量,終業\n1号車,35.68,139.76,25,350,２１：００\n",
        "配達時間帯|集荷時刻|重量|最大積載量|終業",
        "備考",
        {"pickup_lat": "集荷緯度", "pickup_lon": "集荷経度", "dropoff_lat": "配達緯度"}
        | {"dropoff_lon": "配達経度", "lat": "緯度", "lon": "経度", "speed": "速度"},
    ),
    "gruzy": Sheet(
        "Заявка;Откуда;Куда;Подача;Доставить до;Вес, кг;Комментарий\n"
        "1;55.755, 37.617;55.800, 37.530;15.03.2027 09:00;15.03.2027 12:00;800;пропуск\n"
        "2;55.700, 37.650;55.755, 37.617;15.03.2027 13:00;15.03.2027 17:00;1400;\n",
        "Машина;Гараж;Скорость;Грузоподъёмность, т;Смена\nГ1;55.75, 37.60;30;1,5;08:00–20:00\n",
        "Подача|Доставить до|Вес, кг|Грузоподъёмность, т|Смена",
        "Комментарий",
        {"pickup": "Откуда", "dropoff": "Куда", "depot": "Гараж", "speed": "Скорость"},
    ),
    "porters": Sheet(
        "Job,From ward,To dept,Requested,Appt,Transfer mins,Equipment,Ext.\n"
        "J1,W3,XRAY,0915,0945,5,wheelchair,4410\nJ2,W7,THEATRE,1020,1100,10,bed,4472\n",
        "Porter,Base,Speed (m/min),Starts,Finishes,Lunch,Trained on\n"
        'P1,LODGE,60,0700,1500,1200-1230,"wheelchair, bed"\nP2,LODGE,60,0900,1700,1300-1330,bed\n',
        "Requested|Appt|Transfer mins|Equipment|Starts|Finishes|Lunch|Trained on",
        "Ext.",
        distances="From,To,Metres\nLODGE,W3,80\nW3,W7,120\nW7,XRAY,200\nXRAY,THEATRE,90\n",
    ),
    "containers": Sheet(
        "Rit;Laadplaats lat;Laadplaats lon;Losplaats lat;Losplaats lon;Laden vanaf;Closing;"
        "Bruto;Zegel\n"
        "R1;51,950;4,050;51,440;5,470;ma 15-3-2027 6:00;ma 15-3-2027 14:00;24.000 kg;ZG-1881\n"
        "R2;51,560;5,090;51,950;4,050;di 16-3-2027 7:00;di 16-3-2027 16:00;9.500 kg;ZG-1882\n",
        "Kenteken;Lat;Lon;Snelheid;Laadvermogen;Max. rijtijd;Eindpunt lat;Eindpunt lon\n"
        "00-AAA-1;51,90;4,45;65;26000;9;51,81;4,67\n",
        "Laden vanaf|Closing|Bruto|Laadvermogen|Max. rijtijd|Eindpunt lat|Eindpunt lon",
        "Zegel",
        {"pickup_lat": "Laadplaats lat", "pickup_lon": "Laadplaats lon", "speed": "Snelheid"}
        | {"lat": "Lat", "lon": "Lon"},
    ),
    "timber": Sheet(
        "Erä,Start x (m),Start y (m),End x (m),End y (m),Aikaisintaan,Viimeistään,Paino,Puulaji\n"
        "E1,1200,300,9000,4000,0,3.5,41,kuusi\nE2,2500,800,9000,4000,1,6,38,mänty\n"
        "E3,700,5200,9000,4000,2,8,44,koivu\n",
        "Auto,x (m),y (m),Speed (km/h),Kantavuus,Työaika (h)\nA1,9000,4000,45,42,10\n",
        "Aikaisintaan|Viimeistään|Paino|Kantavuus|Työaika (h)",
        "Puulaji",
    ),
    "catering": Sheet(
        "Order,Kitchen,Venue,Hot from,Serve at,Max transit,Trays,Contact,Instructions\n"
        '31,"53.480, -2.242","53.467, -2.234",11am,noon,45 min,6,07700 900001,Ring at 10:30 first\n'
        '32,"53.480, -2.242","53.410, -2.157",4pm,5.30pm,1 hr,14,07700 900002,Side door\n',
        "Van,Base,Speed (mph),Trays,Back by,Chilled\n"
        'Blue,"53.480, -2.242",20,12,7pm,yes\nRed,"53.480, -2.242",20,20,3pm,no\n',
        "Hot from|Serve at|Max transit|Trays|Back by",
        "Contact|Instructions",
    ),
    "Transport de repas": Sheet(
        "Bon;pickup_lat;pickup_lon;dropoff_lat;dropoff_lon;Créneau;Jour;Bacs;Frigo;Remarque\n"
        "B1;48,85;2,35;48,88;2,30;matin;lundi;4;oui;sonner\n"
        "B2;48,84;2,37;48,87;2,33;après-midi;mardi;9;non;\n",
        "Camion;lat;lon;Vitesse;État;Frigo\nC1;48,86;2,34;25;en service;oui\n"
        "C2;48,86;2,34;25;en panne;non\n",
        "Créneau|Jour|Bacs|Frigo|État",
        "Remarque",
    ),
    "Skip hire": Sheet(
        f"Ticket,{_ENDS},Skip size,When,Access height,Site phone\n"
        f"K1,{_TRIP},8 yd3,before 10,3.2 m,0161 496 0101\n"
        f"K2,{_TRIP},12 yd3,after 2,4 m,0161 496 0102\n",
        "Lorry,lat,lon,speed,Height,Off road,Hours left,Colour\n"
        "L1,48.1,11.5,30,3.6 m,,6,red\nL2,48.1,11.5,30,3.9 m,yes,9,blue\n",
        "Skip size|When|Access height|Off road|Hours left",
        "Site phone|Colour",
    ),
    "Traslochi": Sheet(
        f"Pratica,{_ENDS},Ingombro,Fascia,Mezzo richiesto,Telefono\n"
        f"P1,{_TRIP},12 m³,mattina,furgone,02 5550101\n"
        f"P2,{_TRIP},30 m³,pomeriggio,autocarro,02 5550102\n",
        "Targa,lat,lon,speed,Tipo,Vano,Disponibile\n"
        "T1,48.1,11.5,30,furgone,15 m³,sì\nT2,48.1,11.5,30,autocarro,40 m³,no\n",
        "Ingombro|Fascia|Mezzo richiesto|Vano|Disponibile",
        "Telefono",
    ),
    "Odbiór mleka": Sheet(
        f"Zlecenie,{_ENDS},Ilość,Odbiór,Uwagi\n"
        f"Z1,{_TRIP},1200 l,do 9,pies\nZ2,{_TRIP},3400 l,do 11,\n",
        "Cysterna,lat,lon,speed,Zbiornik,Dzienny przebieg\n"
        "C1,48.1,11.5,30,3000 l,250 km\nC2,48.1,11.5,30,9000 l,400 km\n",
        "Ilość|Odbiór|Zbiornik|Dzienny przebieg",
        "Uwagi",
    ),
    "送迎": Sheet(
        f"利用者,{_ENDS},時間帯,人数,車椅子,電話\n"
        f"A,{_TRIP},午前,2名,○,03-5550-0101\nB,{_TRIP},午後,5名,×,03-5550-0102\n",
        "車両,lat,lon,speed,定員,車椅子\n甲,48.1,11.5,30,4名,○\n乙,48.1,11.5,30,8名,×\n",
        "時間帯|人数|車椅子|定員",
        "利用者|電話",
    ),
}
