"""What cells of text say in the commoner languages. Each pattern is for a whole lower-case cell."""

import re


def _any_of(phrases: str) -> re.Pattern[str]:
    return re.compile(rf"(?:{phrases})\.?")


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


WEEKDAY = _any_of(
    r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"
    r"|(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch"
    r"|(?:lun|mar|mercre|jeu|vendre|same)di|dimanche"
    r"|lunes|martes|mi[eé]rcoles|jueves|viernes|s[aá]bado|domingo"
    r"|(?:lune|marte|mercole|giove|vener)d[iì]|sabato|domenica"
    r"|(?:maan|dins|woens|donder|vrij|zater|zon)dag|[月火水木金土日]曜日?|(?:星期|周)."
)
TIME_OF_DAY = _any_of(
    r"[ap]\.?m|(?:early |late |mid-?)?(?:morning|afternoon|evening)s?|(?:over)?nights?|early|late"
    r"|first thing|lunchtime|eod|cob|end of day"
    r"|(?:vor|nach)mittags?|morgens|abends?|nachts?|(?:früh|spät|nacht)(?:schicht|dienst)?"
    r"|matin(?:ée)?|apr[eè]s[- ]midi|soir(?:ée)?|nuit|ma[ñn]ana|tarde|noche|manh[ãa]|noite"
    r"|mattin[ao]|pomeriggio|sera|notte|ochtend|(?:voor|na)?middag|avond|rano|po południu"
    r"|утро|вечер|午前中?|午後|夕方|夜間|[上下]午|晚上|오전|오후"
    r"|(?:before|after|by|until|vor|nach|bis|ab|avant|après|antes de las|hasta las|entro le"
    r"|dopo le|voor|do|od|po|до) [012]?\d ?h?"
)

STATUS_WORDS = _set("status zustand etat statut estado stato availability condition 状態 状态")
READINESS_WORDS = _set(
    "available avail active operational working airworthy roadworthy verfugbar einsatzbereit aktiv "
    "disponible disponibile disponivel beschikbaar actif activo attivo"
)
FIT = _any_of(
    r"ok|active|available|ready|idle|free|online|in service|on duty|working|operational|yes"
    r"|new|good|fair|excellent|owned|leased|rented|full[- ]time|part[- ]time"
)
UNFIT = _any_of(
    r"out of (?:service|order|action|use)|not (?:in service|available|working|in use)|oos|vor"
    r"|off(?:[- ]?(?:duty|line|road|sick)| the road)|unavailable|inactive|grounded|retired"
    r"|(?:in |under |in for )?(?:maintenance|repairs?)|in (?:the )?(?:work)?shop|broken(?: down)?"
    r"|sick|on (?:leave|holiday|vacation)|au(?:ß|ss)er betrieb|defekt|krank|(?:in der )?werkstatt"
    r"|hors service|en (?:panne|réparation|maintenance)|indisponible|fuera de servicio|averiad[oa]"
    r"|en taller|fuori servizio|guasto|buiten dienst|defect|em manutenção|故障中?|整備中|维修中?"
)
CALLED_OFF = _any_of(
    r"cancell?ed|void(?:ed)?|on hold|postponed|storniert|annulée?|(?:cancel|anul)ad[oa]"
    r"|annullat[oa]|geannuleerd|anulowane|キャンセル|已?取消"
)
